import { defineCell } from '../elements/cell.js';
import { cubicTensorProduct, thirds } from '../elements/cubic.js';
import { LINE } from '../elements/polytopes.js';
import { point } from './point.js';

/** The cubic line. */
export const line4 = defineCell({
  type: 'line4',
  polytope: LINE,
  order: 3,
  innerNodes: thirds(LINE),
  shapes: (nodes) => cubicTensorProduct(1, nodes),
  faceCells: [point],
  msh: 26,
  vtk: { code: 35 },
});
