import { defineCell } from '../elements/cell.js';
import { cubicSimplex, thirds } from '../elements/cubic.js';
import { TRIANGLE } from '../elements/polytopes.js';
import { line4 } from './line4.js';

/** The cubic triangle. */
export const tri10 = defineCell({
  type: 'tri10',
  polytope: TRIANGLE,
  order: 3,
  innerNodes: [...thirds(TRIANGLE), [1 / 3, 1 / 3]],
  shapes: (nodes) => cubicSimplex(2, nodes),
  faceCells: [line4],
  msh: 21,
  vtk: { code: 69 },
});
