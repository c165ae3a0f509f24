import { Mesh, raiseOrder, referenceElement } from '@mor/mesh';
import { gatherNodes, positionsIn, renumberNodes, usedNodes } from '../src/blocks.js';
import { cellsOnNodes } from '../src/select.js';

/** Each kind of solid that is no simplex, and their mixtures. */
export const SOLIDS = [
  ...['hex8', 'hex20', 'hex27', 'prism6', 'prism15', 'prism18'],
  ...['hex8+prism6', 'hex20+prism15', 'hex27+prism18', 'prism6+tet4', 'prism15+tet10'],
];

const SIDES = ['left', 'right', 'bottom', 'top', 'front', 'back'];

/** The unit cube in n³ boxes, with groups as `boxMesh` has them. In a mixture, tetrahedra fill the last layer along z. */
export function solidCube(kinds, n) {
  const range = (count) => [...Array(count).keys()];
  const points = range((n + 1) ** 3).flatMap((i) => [0, 1, 2].map((k) => (Math.floor(i / (n + 1) ** k) % (n + 1)) / n));
  const lists = { hex8: [], prism6: [], tet4: [] };
  for (const box of range(n ** 3)) {
    const [i, j, k] = [0, 1, 2].map((axis) => Math.floor(box / n ** axis) % n);
    const first = i + (n + 1) * (j + (n + 1) * k);
    const [a, b, c, d] = [0, 1, n + 2, n + 1].map((offset) => first + offset);
    const up = (node) => node + (n + 1) ** 2;
    if (kinds.includes('hex') && !(kinds.includes('prism') && (i + j) % 2 === 1)) {
      lists.hex8.push(a, b, c, d, ...[a, b, c, d].map(up));
      continue;
    }
    // The second of each pair is a mirror image. With ascending corners, the diagonals of neighbours agree.
    for (const middle of [b, d]) {
      if (kinds.includes('tet') && k === n - 1)
        lists.tet4.push(a, middle, c, up(c), a, middle, up(middle), up(c), a, up(a), up(middle), up(c));
      else lists.prism6.push(a, middle, c, ...[a, middle, c].map(up));
    }
  }
  const blocks = Object.entries(lists).flatMap(([type, nodes]) =>
    nodes.length > 0 ? { type, connectivity: Int32Array.from(nodes) } : [],
  );
  let mesh = new Mesh({ dimension: 3, nodes: Float64Array.from(points), blocks });
  if (!/hex8|prism6/.test(kinds)) mesh = raiseOrder(mesh);
  if (/hex20|prism15/.test(kinds)) mesh = withoutCentres(mesh);
  const groups = SIDES.map((name, side) => {
    const marks = range(mesh.nodeCount).map((node) => +(mesh.nodes[3 * node + (side >> 1)] === side % 2));
    return { dimension: 2, tag: side + 1, name, blocks: cellsOnNodes(mesh.boundary(), marks) };
  });
  return new Mesh({ ...mesh, groups });
}

function withoutCentres(mesh) {
  const blocks = mesh.blocks.map(({ type, connectivity }) => {
    const lesser = { hex27: 'hex20', prism18: 'prism15' }[type] ?? type;
    const [from, to] = [type, lesser].map((name) => referenceElement(name).nodeCount);
    return { type: lesser, connectivity: connectivity.filter((_, at) => at % from < to) };
  });
  const kept = usedNodes(blocks, mesh.nodeCount);
  const nodes = gatherNodes(mesh.nodes, kept, 3);
  return new Mesh({ dimension: 3, nodes, blocks: renumberNodes(blocks, positionsIn(kept, mesh.nodeCount)) });
}

/** Moves the nodes within the cube and within each of its sides, which curves the cells and warps their faces. */
export function distorted(mesh) {
  const { nodes } = mesh;
  return mesh.withNodes(
    nodes.map((x, at) => {
      const [, y, z] = [0, 1, 2].map((k) => nodes[at - (at % 3) + ((at + k) % 3)]);
      return x + 0.25 * x * (1 - x) * Math.sin(3 * y + 2 * z + (at % 3));
    }),
  );
}
