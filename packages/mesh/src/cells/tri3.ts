import { defineCell } from '../elements/cell.js';
import { TRIANGLE } from '../elements/polytopes.js';
import { line2 } from './line2.js';

/** The linear triangle. */
export const tri3 = defineCell({
  type: 'tri3',
  polytope: TRIANGLE,
  order: 1,
  faceCells: [line2],
  msh: 2,
  vtk: { code: 5 },
});
