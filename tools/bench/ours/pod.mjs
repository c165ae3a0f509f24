// M5. The snapshots are described in ../rows/pymor.mjs.
import { discretizeStationaryCg, thermalBlockProblem } from '@mor/discretizers';
import { matrix, toRows } from '@mor/linalg';
import { useNativeBlas } from '@mor/linalg/node';
import { pod } from '@mor/reductors';
import { measurement, request, send, timed } from './protocol.mjs';

function snapshotValues({ nodes, nodeCount: n }, waves) {
  const sines = (axis) =>
    Array.from({ length: 16 }, (_, k) =>
      new Float64Array(n).map((_, i) => Math.sin(k * Math.PI * nodes[2 * i + axis])),
    );
  const [alongX, alongY] = [sines(0), sines(1)];
  const [values, sum] = [new Float64Array(waves.length * n), new Float64Array(n)];
  waves.forEach(([k, m, amplitude], row) => {
    for (let i = 0; i < n; i++) sum[i] += values[row * n + i] = amplitude * alongX[k][i] * alongY[m][i];
  });
  for (let row = 0; row < waves.length; row++) {
    for (let i = 0; i < n; i++) values[row * n + i] -= (2 * sum[i]) / waves.length;
  }
  return matrix(waves.length, n, values);
}

// NumPy has loaded its BLAS before pyMOR's clock starts.
useNativeBlas();
const { model, mesh } = discretizeStationaryCg(thermalBlockProblem({ blocks: [1, 1] }), {
  diameter: 1 / request.cells,
});
const snapshots = model.solutionSpace.fromNdarray(snapshotValues(mesh, request.waves), { copy: false });

function decompose(product, exact) {
  const [{ modes, singularValues }, seconds] = timed(() => pod(snapshots, { product, modes: exact.length }));
  const result = measurement(seconds);
  const skew = toRows(modes.gramian(product)).flatMap((row, i) => row.map((value, j) => value - Number(i === j)));
  const misses = exact.map((value, i) => singularValues[i] / value - 1);
  modes.release();
  return { ...result, error: Math.max(...[...skew, ...misses].map(Math.abs)) };
}

send({
  euclidean: decompose(undefined, request.euclidean),
  h1: decompose(model.products.h1_0_semi.assemble(), request.h1),
});
