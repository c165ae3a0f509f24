import { defineCell } from '../elements/cell.js';
import { midpoints, PRISM } from '../elements/polytopes.js';
import { withoutCentres } from '../elements/serendipity.js';
import { prism18 } from './prism18.js';
import { quad8 } from './quad8.js';
import { tri6 } from './tri6.js';

/** The serendipity prism. */
export const prism15 = defineCell({
  type: 'prism15',
  polytope: PRISM,
  order: 2,
  innerNodes: midpoints(PRISM),
  shapes: () => withoutCentres(prism18),
  faceCells: [tri6, quad8],
  msh: 18,
  vtk: { code: 26, nodes: [0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11] },
});
