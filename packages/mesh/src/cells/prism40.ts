import { defineCell } from '../elements/cell.js';
import { insideFaces, thirds } from '../elements/cubic.js';
import { PRISM } from '../elements/polytopes.js';
import { extruded } from '../elements/shapes.js';
import { line4 } from './line4.js';
import { quad16 } from './quad16.js';
import { tri10 } from './tri10.js';

/** The cubic prism. */
export const prism40 = defineCell({
  type: 'prism40',
  polytope: PRISM,
  order: 3,
  innerNodes: [...thirds(PRISM), ...insideFaces(PRISM), [1 / 3, 1 / 3, -1 / 3], [1 / 3, 1 / 3, 1 / 3]],
  shapes: (nodes) => extruded(tri10, line4, nodes),
  faceCells: [tri10, quad16],
  msh: 90,
});
