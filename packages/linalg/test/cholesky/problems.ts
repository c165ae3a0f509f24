import { CsrMatrix } from '../../src/index.js';

/** The matrix of the given cells. `local` returns each one's stiffness; fixed unknowns get a row of the identity. */
function assemble(n, cells, local, isFixed) {
  const size = cells.reduce((sum, dofs) => sum + dofs.length ** 2, n);
  const [i, j, v] = [new Int32Array(size), new Int32Array(size), new Float64Array(size)];
  const fixed = Uint8Array.from({ length: n }, (_, dof) => +isFixed(dof));
  let count = 0;
  const add = (row, column, value) => ([i[count], j[count], v[count++]] = [row, column, value]);
  cells.forEach((dofs, cell) => {
    const K = local(cell);
    dofs.forEach((row, a) => dofs.forEach((column, b) => fixed[row] || fixed[column] || add(row, column, K[a][b])));
  });
  fixed.forEach((is, dof) => is && add(dof, dof, 1));
  return CsrMatrix.fromTriplets(n, n, i.subarray(0, count), j.subarray(0, count), v.subarray(0, count));
}

/** P1 diffusion on m × m unit squares, each cut into four triangles. If `fixed`, the side x = 0 is held. */
export function diffusion(m, { fixed = true, conductivity = (_x, _y) => 1 } = {}) {
  const corner = (x, y) => y * (m + 1) + x;
  const corners = (m + 1) ** 2;
  const cells = [];
  for (let square = 0; square < m * m; square++) {
    const [x, y] = [square % m, Math.floor(square / m)];
    const ring = [corner(x, y), corner(x + 1, y), corner(x + 1, y + 1), corner(x, y + 1)];
    for (let side = 0; side < 4; side++) cells.push([ring[side], ring[(side + 1) % 4], corners + square]);
  }
  const local = (cell) => {
    const k = conductivity(((cell >> 2) % m) / m, Math.floor((cell >> 2) / m) / m) / 2;
    return [
      [k, 0, -k],
      [0, k, -k],
      [-k, -k, 2 * k],
    ];
  };
  return assemble(corners + m * m, cells, local, (dof) => fixed && dof < corners && dof % (m + 1) === 0);
}

const permutations = (axes) =>
  axes.length < 2
    ? [axes]
    : axes.flatMap((axis) => permutations(axes.filter((other) => other !== axis)).map((rest) => [axis, ...rest]));

/**
 * P1 elasticity on a box of unit cells in 2D or 3D, each cut into simplices along its diagonal, with λ = 1.5 μ.
 * `held(point, component)` says which unknowns are fixed; by default the face x = 0 is clamped.
 */
export function elasticity(shape, { held = (point, _component) => point[0] === 0, stiffness = (_point) => 1 } = {}) {
  const d = shape.length;
  const strides = shape.map((_, axis) => shape.slice(0, axis).reduce((product, cells) => product * (cells + 1), 1));
  const nodes = strides[d - 1] * (shape[d - 1] + 1);
  const pointOf = (node) => shape.map((cells, axis) => Math.floor(node / strides[axis]) % (cells + 1));
  const paths = permutations([...shape.keys()]);
  const unit = paths.map((path) => {
    // Vertex a is reached by a steps along the path, and its hat function is x[path[a - 1]] - x[path[a]].
    const gradient = (a, axis) => +(path[a - 1] === axis) - +(path[a] === axis);
    const dofs = Array.from({ length: d * (d + 1) }, (_, k) => [Math.floor(k / d), k % d]);
    const inner = (a, b) => shape.reduce((sum, _, axis) => sum + gradient(a, axis) * gradient(b, axis), 0);
    return dofs.map(([a, i]) =>
      dofs.map(
        ([b, j]) =>
          (1.5 * gradient(a, i) * gradient(b, j) + gradient(a, j) * gradient(b, i) + +(i === j) * inner(a, b)) /
          paths.length,
      ),
    );
  });
  const cells = [];
  for (let node = 0; node < nodes; node++) {
    if (pointOf(node).some((x, axis) => x === shape[axis])) continue;
    for (const path of paths) {
      const vertices = path.reduce((list, axis) => [...list, list.at(-1) + strides[axis]], [node]);
      cells.push(vertices.flatMap((vertex) => shape.map((_, component) => d * vertex + component)));
    }
  }
  const local = (cell) => {
    const scale = stiffness(pointOf(cells[cell][0] / d));
    return scale === 1
      ? unit[cell % paths.length]
      : unit[cell % paths.length].map((row) => row.map((value) => scale * value));
  };
  return assemble(d * nodes, cells, local, (dof) => held(pointOf(Math.floor(dof / d)), dof % d));
}

/** A smooth vector with no zero in it. */
export const wave = (n, phase = 0) => Float64Array.from({ length: n }, (_, i) => 2 + Math.sin(0.37 * i + phase));

/** The largest difference, relative to the largest expected entry. */
export function relativeError(actual, expected) {
  let [error, scale] = [0, 0];
  for (let i = 0; i < expected.length; i++) {
    error = Math.max(error, Math.abs(actual[i] - expected[i]));
    scale = Math.max(scale, Math.abs(expected[i]));
  }
  return error / scale;
}

/** The graph Laplacian of the given edges, plus the identity. */
export function network(n, edges) {
  const spring = [
    [1, -1],
    [-1, 1],
  ];
  const cells = [...edges.filter(([a, b]) => a !== b), ...Array.from({ length: n }, (_, v) => [v])];
  return assemble(
    n,
    cells,
    (cell) => (cells[cell].length === 2 ? spring : [[1]]),
    () => false,
  );
}

/** S A S, for the diagonal matrix with entries `scale(i)`. */
export function rescaled(A, scale) {
  const values = A.values.slice();
  for (let i = 0; i < A.rows; i++) {
    for (let p = A.rowPointers[i]; p < A.rowPointers[i + 1]; p++) values[p] *= scale(i) * scale(A.columns[p]);
  }
  return A.withValues(values);
}
