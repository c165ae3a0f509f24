import { defineCell } from '../elements/cell.js';
import { PRISM } from '../elements/polytopes.js';
import { quad4 } from './quad4.js';
import { tri3 } from './tri3.js';

/** The linear prism, or wedge. */
export const prism6 = defineCell({
  type: 'prism6',
  polytope: PRISM,
  order: 1,
  faceCells: [tri3, quad4],
  msh: 6,
  vtk: { code: 13 },
});
