import { defineCell } from '../elements/cell.js';
import { midpoints, PRISM, quadrangleCentres } from '../elements/polytopes.js';
import { extruded } from '../elements/shapes.js';
import { line3 } from './line3.js';
import { quad9 } from './quad9.js';
import { tri6 } from './tri6.js';

/** The complete quadratic prism. */
export const prism18 = defineCell({
  type: 'prism18',
  polytope: PRISM,
  order: 2,
  innerNodes: [...midpoints(PRISM), ...quadrangleCentres(PRISM)],
  shapes: (nodes) => extruded(tri6, line3, nodes),
  faceCells: [tri6, quad9],
  msh: 13,
  vtk: { code: 32, nodes: [0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11, 15, 17, 16] },
});
