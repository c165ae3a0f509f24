// The layout of a frontal matrix; src/cholesky/layout.ts describes it and fills in these records.
import { COLUMN, stripsOf, TILE } from './tile';

/** One supernode. Offsets count array entries, not bytes. */
@unmanaged
export class Front {
  first: i32;
  pivots: i32;
  border: i32;
  borderAt: i32;
  panelAt: i32;
  updateAt: i32;
  updateIsLocal: i32;
  lastChild: i32;
  sibling: i32;
}

/** Record `index` of a table of fronts. */
export function frontAt(table: usize, index: i32): Front {
  return changetype<Front>(table + index * offsetof<Front>());
}

/** Where a strip starts in a lower triangle of whole tiles. */
export function triangleStrip(strip: i32): usize {
  return <usize>((strip * (strip + 1)) >> 1) * TILE;
}

/** Where a strip starts in a panel: the triangle of the pivots, then the border in strips of `pivots` columns. */
export function panelStrip(pivots: i32, strip: i32): usize {
  const triangle = min(strip, stripsOf(pivots));
  return triangleStrip(triangle) + <usize>(strip - triangle) * pivots * COLUMN;
}
