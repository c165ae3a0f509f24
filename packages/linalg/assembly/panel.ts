// Dense steps on one front. Each entry is summed in an order that does not depend on how the work is split.
// For LU, the front of Uᵀ lies `twin` bytes after that of L. For Cholesky they are the same, and `twin` is 0.
import { panelStrip, triangleStrip } from './front';
import { COLUMN, multiplyTiles, storeFour, stripsOf, TILE } from './tile';

/** The strips in a block of columns. */
export const BLOCK = 16;
/** The columns in one pass over an update matrix, so that a block stays in the L2 cache. */
const DEPTH = 256;

/**
 * Finishes strips `top` to `bottom - 1` of a panel in the block of columns that starts at strip `left`.
 * All columns before it, and the block's own rows above `top`, must be finished. `scratch` holds one tile.
 */
export function factorStrips(
  panel: usize,
  twin: usize,
  pivots: i32,
  left: i32,
  top: i32,
  bottom: i32,
  scratch: usize,
): void {
  const right = min(left + BLOCK, stripsOf(pivots));
  for (let i = top; i < bottom; i++) {
    const strip = panel + panelStrip(pivots, i);
    for (let j = left, end = min(right, i + 1); j < end; j++) {
      const pivotStrip = panel + triangleStrip(j);
      const width = min(4, pivots - 4 * j);
      const tile = strip + j * TILE;
      const diagonal = pivotStrip + j * TILE;
      if (j > 0) reduceTile(strip, pivotStrip + twin, j, width, scratch);
      if (j > 0 && twin) reduceTile(strip + twin, pivotStrip, j, width, scratch);
      if (i != j) {
        solveTile(tile, diagonal + twin, width);
        if (twin) solveTile(tile + twin, diagonal, width);
      } else if (twin) factorTwinTiles(tile, tile + twin, width);
      else factorTile(tile, width);
    }
  }
}

/** Subtracts from tile `j` of a strip what the columns before it contribute. */
function reduceTile(strip: usize, pivotStrip: usize, j: i32, width: i32, scratch: usize): void {
  const tile = strip + j * TILE;
  if (width == 4) multiplyTiles(1, 4 * j, pivotStrip, 0, strip, 0, tile, 0, COLUMN, -1, 1);
  else {
    // A narrow tile ends its strip, and what follows may belong to another thread.
    multiplyTiles(1, 4 * j, pivotStrip, 0, strip, 0, scratch, 0, COLUMN, -1, 0);
    addColumns(width, scratch, tile);
  }
}

function addColumns(count: i32, from: usize, to: usize): void {
  for (; count > 0; count--, from += COLUMN, to += COLUMN) {
    storeFour(to, f64x2.add(v128.load(to), v128.load(from)), f64x2.add(v128.load(to, 16), v128.load(from, 16)));
  }
}

/** Factors a diagonal tile and stores reciprocals on its diagonal. A bad pivot leaves NaN or infinity there. */
function factorTile(tile: usize, width: i32): void {
  for (let j = 0; j < width; j++) {
    const column = tile + j * COLUMN;
    const reciprocal = 1 / sqrt(load<f64>(column + 8 * j));
    store<f64>(column + 8 * j, reciprocal);
    for (let i = j + 1; i < width; i++) {
      const entry = load<f64>(column + 8 * i) * reciprocal;
      store<f64>(column + 8 * i, entry);
      for (let p = j + 1; p <= i; p++) {
        const at = tile + p * COLUMN + 8 * i;
        store<f64>(at, load<f64>(at) - entry * load<f64>(column + 8 * p));
      }
    }
  }
}

/** `factorTile` for LU. Each factor takes the root of a pivot's magnitude, and L its sign. Above the diagonal go zeros. */
function factorTwinTiles(lower: usize, upper: usize, width: i32): void {
  for (let j = 0; j < width; j++) {
    const l = lower + j * COLUMN;
    const u = upper + j * COLUMN;
    const pivot = load<f64>(l + 8 * j);
    const reciprocal = 1 / sqrt(abs(pivot));
    const signed = copysign(reciprocal, pivot);
    for (let i = 0; i <= j; i++) {
      store<f64>(l + 8 * i, i == j ? signed : 0);
      store<f64>(u + 8 * i, i == j ? reciprocal : 0);
    }
    for (let i = j + 1; i < width; i++) {
      const below = load<f64>(l + 8 * i) * reciprocal;
      const beside = load<f64>(u + 8 * i) * signed;
      store<f64>(l + 8 * i, below);
      store<f64>(u + 8 * i, beside);
      for (let p = j + 1; p <= i; p++) {
        const at = p * COLUMN + 8 * i;
        store<f64>(lower + at, load<f64>(lower + at) - below * load<f64>(u + 8 * p));
        store<f64>(upper + at, load<f64>(upper + at) - beside * load<f64>(l + 8 * p));
      }
    }
  }
}

/** Replaces the first `width` columns X of a tile by X L⁻ᵀ, where L is a factored diagonal tile. */
export function solveTile(tile: usize, diagonal: usize, width: i32): void {
  for (let j = 0; j < width; j++) {
    const column = tile + j * COLUMN;
    let low = v128.load(column);
    let high = v128.load(column, 16);
    let entry = diagonal + 8 * j;
    for (let p = tile; p != column; p += COLUMN, entry += COLUMN) {
      const factor = v128.load64_splat(entry);
      low = f64x2.sub(low, f64x2.mul(factor, v128.load(p)));
      high = f64x2.sub(high, f64x2.mul(factor, v128.load(p, 16)));
    }
    const reciprocal = v128.load64_splat(entry);
    storeFour(column, f64x2.mul(low, reciprocal), f64x2.mul(high, reciprocal));
  }
}

/** Sets the block of columns of `update` that starts at strip `left` to −B Cᵀ, where B and C are the borders of the panel and its twin. */
export function formUpdate(panel: usize, twin: usize, pivots: i32, border: i32, left: i32, update: usize): void {
  multiplyBorders(panel, twin, pivots, border, left, update);
  if (twin) multiplyBorders(panel + twin, 0 - twin, pivots, border, left, update + twin);
}

function multiplyBorders(panel: usize, twin: usize, pivots: i32, border: i32, left: i32, update: usize): void {
  const stride = <usize>pivots * COLUMN;
  for (let done = 0; done < pivots; done += DEPTH) {
    const b = panel + triangleStrip(stripsOf(pivots)) + done * COLUMN;
    const depth = min(DEPTH, pivots - done);
    for (let i = left, strips = stripsOf(border); i < strips; i++) {
      const count = min(BLOCK, i + 1 - left);
      const tile = update + triangleStrip(i) + left * TILE;
      multiplyTiles(
        count,
        depth,
        b + twin + left * stride,
        stride,
        b + i * stride,
        0,
        tile,
        TILE,
        COLUMN,
        -1,
        done > 0 ? 1 : 0,
      );
    }
  }
}
