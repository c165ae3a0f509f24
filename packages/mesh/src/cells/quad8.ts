import { defineCell } from '../elements/cell.js';
import { midpoints, QUADRANGLE } from '../elements/polytopes.js';
import { serendipity } from '../elements/shapes.js';
import { line3 } from './line3.js';

/** The serendipity quadrangle. */
export const quad8 = defineCell({
  type: 'quad8',
  polytope: QUADRANGLE,
  order: 2,
  innerNodes: midpoints(QUADRANGLE),
  shapes: serendipity,
  faceCells: [line3],
  msh: 16,
  vtk: { code: 23 },
});
