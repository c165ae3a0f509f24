import { defineCell } from '../elements/cell.js';
import { midpoints, QUADRANGLE } from '../elements/polytopes.js';
import { tensorProduct } from '../elements/shapes.js';
import { line3 } from './line3.js';

/** The biquadratic quadrangle. */
export const quad9 = defineCell({
  type: 'quad9',
  polytope: QUADRANGLE,
  order: 2,
  innerNodes: [...midpoints(QUADRANGLE), [0, 0]],
  shapes: (nodes) => tensorProduct(2, 2, nodes),
  faceCells: [line3],
  msh: 10,
  vtk: { code: 28 },
});
