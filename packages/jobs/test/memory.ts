import { runStudy } from '@mor/jobs';
import { boxMesh, Mesh, raiseOrder, rectangleMesh, referenceElement, writeMsh } from '@mor/mesh';

/** Runs `job.toml` among files that exist only in memory. */
export function runInMemory(files, options = {}) {
  const read = async (path) => {
    if (!(path in files)) throw new Error(`${path} is missing`);
    return new TextEncoder().encode(files[path]);
  };
  return runStudy('job.toml', { read }, options);
}

/** A rectangle or a box from the origin to `corner`, with its halves along x as the groups `near` and `far`. */
export function block(corner, cells, order = 1) {
  const corners = [corner.map(() => 0), corner];
  const linear = corner.length === 2 ? rectangleMesh(corners, cells, { gridType: 'rect' }) : boxMesh(corners, cells);
  const mesh = order === 2 ? raiseOrder(linear) : linear;
  const d = mesh.dimension;
  const centroids = mesh.centroids();
  const half = (name, tag, test) => {
    const cells = Int32Array.from(Array(mesh.cellCount).keys()).filter((cell) =>
      test(centroids[cell * d] - corner[0] / 2),
    );
    return { dimension: d, tag, name, blocks: [], cells };
  };
  const [{ type, connectivity }] = mesh.faces().blocks;
  const { nodeCount } = referenceElement(type);
  const faces = Array.from({ length: connectivity.length / nodeCount }, (_, i) => [
    ...connectivity.subarray(i * nodeCount, (i + 1) * nodeCount),
  ]);
  const isAt = (face, x) => face.every((node) => Math.abs(mesh.nodes[node * d] - x) < 1e-9);
  const facets = (name, tag, list) => ({
    dimension: d - 1,
    tag,
    name,
    blocks: [{ type, connectivity: Int32Array.from(list.flat()) }],
  });
  const middle = faces.filter((face) => isAt(face, corner[0] / 2));
  const flipped = ([a, b, ...rest]) => [b, a, ...rest];
  const groups = [
    half('near', 51, (x) => x < 0),
    half('far', 52, (x) => x > 0),
    facets('middle', 53, middle),
    facets('skin', 54, [...middle, ...faces.filter((face) => isAt(face, corner[0]))]),
    ...(order === 1 ? [facets('zigzag', 55, [flipped(middle[0]), ...middle.slice(1)])] : []),
  ];
  return writeMsh(new Mesh({ ...mesh, groups: [...mesh.groups, ...groups] }));
}
