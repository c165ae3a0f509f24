// Adds a child's update matrix to its parent's front. `places` holds, in ascending order, the row of that front
// for each row of the update; the front's border starts on a new strip.
import { panelStrip, triangleStrip } from './front';
import { COLUMN, stripsOf } from './tile';

/** Adds strips `top` to `bottom - 1` of `source`: their pivot columns to a panel, or the others to an update. */
export function extendAdd(
  source: usize,
  size: i32,
  places: usize,
  top: i32,
  bottom: i32,
  pivots: i32,
  target: usize,
  toPanel: bool,
): void {
  const shift = toPanel ? 0 : 4 * stripsOf(pivots);
  const split = countBelow(places, size, pivots);
  const from = toPanel ? 0 : split;
  const to = toPanel ? split : size;
  // An update is a panel with nothing but pivots.
  const width = toPanel ? pivots : 1 << 20;
  const base = target - shift * COLUMN;
  if (from == to) return;
  for (let strip = max(top, from >> 2); strip < bottom; strip++) {
    const row = 4 * strip;
    const entries = source + triangleStrip(strip);
    let column = from;
    if (row + 4 <= size && from < row) {
      const end = min(to, row + 1);
      const at = places + 4 * row;
      addFourRows(
        entries + from * COLUMN,
        places + 4 * from,
        places + 4 * end,
        base + rowStart(width, load<i32>(at) - shift),
        base + rowStart(width, load<i32>(at, 4) - shift),
        base + rowStart(width, load<i32>(at, 8) - shift),
        base + rowStart(width, load<i32>(at, 12) - shift),
      );
      column = end;
    }
    if (column >= to) continue;
    for (let i = max(row, column), last = min(row + 4, size); i < last; i++) {
      const start = base + rowStart(width, load<i32>(places + 4 * i) - shift);
      for (let j = column, end = min(to, i + 1); j < end; j++) {
        addTo(start + load<u32>(places + 4 * j) * COLUMN, load<f64>(entries + j * COLUMN + 8 * (i - row)));
      }
    }
  }
}

function addFourRows(
  entries: usize,
  place: usize,
  end: usize,
  row0: usize,
  row1: usize,
  row2: usize,
  row3: usize,
): void {
  for (; place < end; place += 4, entries += COLUMN) {
    const column = load<u32>(place) * COLUMN;
    addTo(row0 + column, load<f64>(entries));
    addTo(row1 + column, load<f64>(entries, 8));
    addTo(row2 + column, load<f64>(entries, 16));
    addTo(row3 + column, load<f64>(entries, 24));
  }
}

function addTo(at: usize, value: f64): void {
  store<f64>(at, load<f64>(at) + value);
}

function rowStart(pivots: i32, row: i32): usize {
  return panelStrip(pivots, row >> 2) + 8 * (row & 3);
}

function countBelow(places: usize, size: i32, limit: i32): i32 {
  let count = 0;
  while (count < size && load<i32>(places + 4 * count) < limit) count++;
  return count;
}
