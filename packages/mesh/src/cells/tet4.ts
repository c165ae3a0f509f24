import { defineCell } from '../elements/cell.js';
import { TETRAHEDRON } from '../elements/polytopes.js';
import { tri3 } from './tri3.js';

/** The linear tetrahedron. */
export const tet4 = defineCell({
  type: 'tet4',
  polytope: TETRAHEDRON,
  order: 1,
  faceCells: [tri3],
  msh: 4,
  vtk: { code: 10 },
});
