import { defineCell } from '../elements/cell.js';
import { POINT } from '../elements/polytopes.js';

/** A point: the face of a line. */
export const point = defineCell({
  type: 'point',
  polytope: POINT,
  order: 1,
  faceCells: [],
  msh: 15,
  vtk: { code: 1 },
});
