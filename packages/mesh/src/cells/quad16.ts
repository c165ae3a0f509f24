import { defineCell } from '../elements/cell.js';
import { cubicTensorProduct, thirds } from '../elements/cubic.js';
import { QUADRANGLE } from '../elements/polytopes.js';
import { line4 } from './line4.js';

/** The bicubic quadrangle. */
export const quad16 = defineCell({
  type: 'quad16',
  polytope: QUADRANGLE,
  order: 3,
  innerNodes: [...thirds(QUADRANGLE), ...QUADRANGLE.vertices.map((vertex) => vertex.map((x) => x / 3))],
  shapes: (nodes) => cubicTensorProduct(2, nodes),
  faceCells: [line4],
  msh: 36,
  vtk: { code: 70, nodes: [0, 1, 2, 3, 4, 5, 6, 7, 9, 8, 11, 10, 12, 13, 15, 14] },
});
