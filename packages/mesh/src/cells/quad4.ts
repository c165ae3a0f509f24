import { defineCell } from '../elements/cell.js';
import { QUADRANGLE } from '../elements/polytopes.js';
import { line2 } from './line2.js';

/** The bilinear quadrangle. */
export const quad4 = defineCell({
  type: 'quad4',
  polytope: QUADRANGLE,
  order: 1,
  faceCells: [line2],
  msh: 3,
  vtk: { code: 9 },
});
