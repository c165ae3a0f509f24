import { didYouMean, InputError } from '@mor/core';
import type { Cell } from '../elements/cell.js';
import { hex20 } from './hex20.js';
import { hex27 } from './hex27.js';
import { hex64 } from './hex64.js';
import { hex8 } from './hex8.js';
import { line2 } from './line2.js';
import { line3 } from './line3.js';
import { line4 } from './line4.js';
import { point } from './point.js';
import { prism15 } from './prism15.js';
import { prism18 } from './prism18.js';
import { prism40 } from './prism40.js';
import { prism6 } from './prism6.js';
import { quad16 } from './quad16.js';
import { quad4 } from './quad4.js';
import { quad8 } from './quad8.js';
import { quad9 } from './quad9.js';
import { tet10 } from './tet10.js';
import { tet20 } from './tet20.js';
import { tet4 } from './tet4.js';
import { tri10 } from './tri10.js';
import { tri3 } from './tri3.js';
import { tri6 } from './tri6.js';

/** Every kind of cell. The cubic ones serve to estimate the error of the quadratic ones, and no file may hold them. */
// prettier-ignore
export const CELLS = [
  point, line2, line3, tri3, tri6, quad4, quad8, quad9, tet4, tet10, hex8, hex20, hex27, prism6, prism15, prism18,
  line4, tri10, quad16, tet20, hex64, prism40,
];

/** A kind of cell and its number of nodes, such as `'tri3'` or `'tet10'`. Node order and reference cells are Gmsh's. */
export type CellType = (typeof CELLS)[number]['type'];

/** The record of a kind of cell. */
export function cellKind(type: CellType): Cell<CellType> {
  const cell = CELLS.find((kind) => kind.type === type);
  if (cell) return cell;
  const types = CELLS.map((kind) => kind.type);
  throw new InputError(`"${type}" is not a cell type. They are ${types.join(', ')}.${didYouMean(`${type}`, types)}`);
}

/** The complete Lagrange cell of some order on the same polytope, if there is one. */
export function cellOfOrder(type: CellType, order: number): Cell<CellType> | undefined {
  const { polytope } = cellKind(type);
  const alike = CELLS.filter((kind) => kind.polytope === polytope && kind.order === order);
  return alike.sort((a, b) => b.nodes.length - a.nodes.length)[0];
}
