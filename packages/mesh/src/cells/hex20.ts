import { defineCell } from '../elements/cell.js';
import { HEXAHEDRON, midpoints } from '../elements/polytopes.js';
import { withoutCentres } from '../elements/serendipity.js';
import { hex27 } from './hex27.js';
import { quad8 } from './quad8.js';

/** The serendipity hexahedron. */
export const hex20 = defineCell({
  type: 'hex20',
  polytope: HEXAHEDRON,
  order: 2,
  innerNodes: midpoints(HEXAHEDRON),
  shapes: () => withoutCentres(hex27),
  faceCells: [quad8],
  msh: 17,
  vtk: { code: 25, nodes: [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15] },
});
