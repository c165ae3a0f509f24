import { defineCell } from '../elements/cell.js';
import { midpoints, TRIANGLE } from '../elements/polytopes.js';
import { quadraticSimplex } from '../elements/shapes.js';
import { line3 } from './line3.js';

/** The quadratic triangle. */
export const tri6 = defineCell({
  type: 'tri6',
  polytope: TRIANGLE,
  order: 2,
  innerNodes: midpoints(TRIANGLE),
  shapes: () => quadraticSimplex(2, TRIANGLE.edges),
  faceCells: [line3],
  msh: 9,
  vtk: { code: 22 },
});
