import { defineCell } from '../elements/cell.js';
import { cubicTensorProduct, insideFaces, thirds } from '../elements/cubic.js';
import { HEXAHEDRON } from '../elements/polytopes.js';
import { quad16 } from './quad16.js';

/** The tricubic hexahedron. */
export const hex64 = defineCell({
  type: 'hex64',
  polytope: HEXAHEDRON,
  order: 3,
  innerNodes: [
    ...thirds(HEXAHEDRON),
    ...insideFaces(HEXAHEDRON),
    ...HEXAHEDRON.vertices.map((vertex) => vertex.map((x) => x / 3)),
  ],
  shapes: (nodes) => cubicTensorProduct(3, nodes),
  faceCells: [quad16],
  msh: 92,
});
