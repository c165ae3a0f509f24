import { defineCell } from '../elements/cell.js';
import { LINE, midpoints } from '../elements/polytopes.js';
import { tensorProduct } from '../elements/shapes.js';
import { point } from './point.js';

/** The quadratic line. */
export const line3 = defineCell({
  type: 'line3',
  polytope: LINE,
  order: 2,
  innerNodes: midpoints(LINE),
  shapes: (nodes) => tensorProduct(1, 2, nodes),
  faceCells: [point],
  msh: 8,
  vtk: { code: 21 },
});
