import { boxMesh, Mesh, raiseOrder, rectangleMesh, writeMsh } from '@mor/mesh';
import { readSurrogate } from '@mor/surrogate';
import { runInMemory } from '../memory.js';

/** A rectangle or a box of order 2, moved by `map`. Its halves along y are `lower` and `upper`, and `origin` is its first corner. */
export function grid(low, high, cells, { map = (point) => point, gridType = 'rect', order = 2 } = {}) {
  const d = low.length;
  const linear = d === 2 ? rectangleMesh([low, high], cells, { gridType }) : boxMesh([low, high], cells);
  const mesh = order === 2 ? raiseOrder(linear) : linear;
  const points = Array.from({ length: mesh.nodeCount }, (_, node) => [...mesh.nodes.subarray(node * d, node * d + d)]);
  const centroids = mesh.centroids();
  const half = (name, tag, sign) => {
    const all = Int32Array.from(Array(mesh.cellCount).keys());
    const cells = all.filter((cell) => sign * (centroids[cell * d + 1] - (low[1] + high[1]) / 2) > 0);
    return { dimension: d, tag, name, blocks: [], cells };
  };
  const corner = (name, tag, at) => {
    const connectivity = Int32Array.of(points.findIndex((point) => point.every((x, k) => x === at[k])));
    return { dimension: 0, tag, name, blocks: [{ type: 'point', connectivity }] };
  };
  const groups = [
    ...mesh.groups,
    half('lower', 51, -1),
    half('upper', 52, 1),
    corner('origin', 53, low),
    ...low.map((_, k) => corner(`${'xyz'[k]}end`, 54 + k, low.with(k, high[k]))),
  ];
  return writeMsh(new Mesh({ ...mesh, nodes: Float64Array.from(points.flatMap(map)), groups }));
}

/** A quarter of the ring 1 < r < 2: `left` is inside, `bottom` on y = 0, and `top` on x = 0. */
export const quarterRing = (cells, options) =>
  grid([1, 0], [2, Math.PI / 2], cells, { ...options, map: ([r, a]) => [r * Math.cos(a), r * Math.sin(a)] });

/** Runs a job that follows its `[mesh]` table, and reads its model back from the file. */
export async function run(mesh, job, { estimate = false } = {}) {
  const files = { 'job.toml': `[mesh]\nfile = "part.msh"\nestimate = ${estimate}\n${job}`, 'part.msh': mesh };
  const result = await runInMemory(files);
  return { ...result, model: readSurrogate(result.files['model.mor']), warnings: result.summary.warnings };
}

/** The largest relative difference from the expected values. */
export function worst(actual, expected) {
  return Math.max(...Object.entries(expected).map(([name, value]) => Math.abs(actual[name] / value - 1)));
}

export const toml = JSON.stringify;
