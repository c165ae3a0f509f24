import { defineCell } from '../elements/cell.js';
import { LINE } from '../elements/polytopes.js';
import { point } from './point.js';

/** The linear line. */
export const line2 = defineCell({
  type: 'line2',
  polytope: LINE,
  order: 1,
  faceCells: [point],
  msh: 1,
  vtk: { code: 3 },
});
