import { fromRows } from '@mor/linalg';
import { boxMesh, intervalMesh, Mesh, raiseOrder, rectangleMesh } from '@mor/mesh';
import { ConstantMap, factorNodes, SeparatedMap, Surrogate } from '../src/index.js';

/** The coordinates of each node. */
export const pointsOf = (mesh) =>
  Array.from({ length: mesh.nodeCount }, (_, node) => [
    ...mesh.nodes.subarray(node * mesh.dimension, (node + 1) * mesh.dimension),
  ]);

/** A basis whose modes are functions of the coordinates, at the nodes. */
export const basisOf = (mesh, ...modes) => fromRows(modes.map((mode) => pointsOf(mesh).flatMap((x) => mode(...x))));

/** The factors of one parameter, which interpolate one function per mode. */
export function factorsOf(ends, order, ...functions) {
  const nodes = Float64Array.from(ends);
  return { nodes, order, values: fromRows(functions.map((f) => Array.from(factorNodes(nodes, order), (x) => f(x)))) };
}

/** u = k² x + k q (1 - x) x on [0, 1], which its mesh and its factors hold exactly. */
export function bar(changes = {}) {
  const mesh = intervalMesh([0, 1], 4, { order: 2 });
  return new Surrogate({
    parameters: [
      { name: 'k', range: [1, 100], aliases: ['para_1'], logarithmic: true },
      { name: 'q', range: [-1, 3] },
    ],
    mesh,
    basis: basisOf(
      mesh,
      (x) => x,
      (x) => x * (1 - x),
    ),
    map: new SeparatedMap([
      factorsOf(
        [1, 10, 100],
        2,
        (k) => k * k,
        (k) => k,
      ),
      factorsOf(
        [-1, 3],
        1,
        () => 1,
        (q) => q,
      ),
    ]),
    ...changes,
  });
}

/** A solid with one given displacement. */
export function solid(mesh, displacement, { parameters = [], outputs = [], ...physics } = {}) {
  return new Surrogate({
    parameters,
    mesh,
    components: mesh.dimension,
    basis: basisOf(mesh, displacement),
    map: new ConstantMap([1]),
    physics: { kind: 'elasticity', law: 'linear', plane: 'stress', materials: [{ E: '200', nu: '0.25' }], ...physics },
    outputs,
  });
}

/** The rectangle [0, 2] × [0, 1]. */
export const plate = (cells = [4, 2], options = {}) =>
  rectangleMesh(
    [
      [0, 0],
      [2, 1],
    ],
    cells,
    options,
  );

/** The same mesh with one more group: the cells whose centres pass a test. */
export function withRegion(mesh, name, test) {
  const centres = mesh.centroids();
  const cells = Int32Array.from({ length: mesh.cellCount }, (_, cell) => cell).filter((cell) =>
    test(...centres.subarray(cell * mesh.dimension, (cell + 1) * mesh.dimension)),
  );
  const group = { dimension: mesh.dimension, tag: 100 + mesh.groups.length, name, blocks: [], cells };
  return new Mesh({ ...mesh, groups: [...mesh.groups, group] });
}

function withoutCentres(mesh) {
  const connectivity = mesh.blocks[0].connectivity.filter((_, at) => at % 9 !== 8);
  const kept = [...new Set(connectivity)];
  const points = pointsOf(mesh);
  return new Mesh({
    dimension: 2,
    nodes: Float64Array.from(kept.flatMap((node) => points[node])),
    blocks: [{ type: 'quad8', connectivity: connectivity.map((node) => kept.indexOf(node)) }],
  });
}

const quads = () => plate([3, 2], { gridType: 'rect' });
const box = () =>
  boxMesh(
    [
      [0, 0, 0],
      [2, 1, 1],
    ],
    [2, 2, 2],
  );

/** A mesh of each cell type. All span [0, 2] in x, and [0, 1] in y and z. */
export const MESHES = {
  line2: () => intervalMesh([0, 2], 4),
  line3: () => intervalMesh([0, 2], 4, { order: 2 }),
  tri3: () => plate(),
  tri6: () => raiseOrder(plate()),
  quad4: quads,
  quad8: () => withoutCentres(raiseOrder(quads())),
  quad9: () => raiseOrder(quads()),
  tet4: box,
  tet10: () => raiseOrder(box()),
};

/** The largest difference between two lists, over the largest expected value. */
export function relativeError(actual, expected) {
  if (actual.length !== expected.length) return Infinity;
  const scale = Math.max(...Array.from(expected, Math.abs)) || 1;
  return Math.max(...Array.from(expected, (value, i) => Math.abs(actual[i] - value))) / scale;
}
