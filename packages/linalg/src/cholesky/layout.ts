// The multifrontal method gives each supernode a dense *front*: its *pivots*, and the *border* of later rows that
// they have entries in. Both start on a new strip (four rows, stored column by column), which the kernels
// multiply without packing.
//
//   panel:  the pivots' columns, which become part of L: a triangle of 4 × 4 tiles, then the border's strips
//   update: what elimination leaves on the border, for the parent to add to its own front: a triangle of tiles
//
// The diagonal of L is stored as reciprocals. assembly/front.ts reads the same layout.
import { padded, stripsOf } from '../kernels/exports.js';

/** The fields of a front's record in the table of fronts. */
export const FIRST = 0;
export const PIVOTS = 1;
export const BORDER = 2;
/** Where its rows start in the analysis's `borders` and `places`. */
export const BORDER_AT = 3;
/** Where its panel starts in its chunk of the factor. */
export const PANEL_AT = 4;
/** Where its update is kept: in the shared space, or if local in its thread's, negative from the end. */
export const UPDATE_AT = 5;
export const UPDATE_IS_LOCAL = 6;
export const LAST_CHILD = 7;
/** The child of its parent that comes before it, or -1. */
export const SIBLING = 8;
/** The integers in a record. */
export const RECORD = 9;

/** The strips in a block of rows or columns, as in assembly/panel.ts. */
export const BLOCK = 16;

/** The doubles in the first `strips` strips of a triangle. */
export function triangleSize(strips: number): number {
  return 8 * strips * (strips + 1);
}

/** The doubles in a panel. */
export function panelSize(pivots: number, border: number): number {
  return triangleSize(stripsOf(pivots)) + padded(border) * pivots;
}

/** The doubles in an update. */
export function updateSize(border: number): number {
  return triangleSize(stripsOf(border));
}

/** Where a row of the front starts in its panel. The entry in column j is 4 j further on. */
export function rowStart(pivots: number, row: number): number {
  const triangle = Math.min(row >> 2, stripsOf(pivots));
  return triangleSize(triangle) + ((row >> 2) - triangle) * 4 * pivots + (row & 3);
}

/** The multiplications and additions that eliminate a front's pivots. */
export function frontFlops(pivots: number, border: number): number {
  return pivots * (border * (border + pivots) + (pivots * pivots) / 3);
}

/** A front in the arena, with the addresses of its two parts. */
export interface Front {
  readonly pivots: number;
  readonly border: number;
  readonly panel: number;
  readonly update: number;
}
