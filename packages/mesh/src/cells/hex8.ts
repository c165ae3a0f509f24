import { defineCell } from '../elements/cell.js';
import { HEXAHEDRON } from '../elements/polytopes.js';
import { quad4 } from './quad4.js';

/** The trilinear hexahedron. */
export const hex8 = defineCell({
  type: 'hex8',
  polytope: HEXAHEDRON,
  order: 1,
  faceCells: [quad4],
  msh: 5,
  vtk: { code: 12 },
});
