// Dense Cholesky steps on one front. Each entry is summed in an order that does not depend on how the work is split.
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
export function factorStrips(panel: usize, pivots: i32, left: i32, top: i32, bottom: i32, scratch: usize): void {
  const right = min(left + BLOCK, stripsOf(pivots));
  for (let i = top; i < bottom; i++) {
    const strip = panel + panelStrip(pivots, i);
    for (let j = left, end = min(right, i + 1); j < end; j++) {
      const pivotStrip = panel + triangleStrip(j);
      const width = min(4, pivots - 4 * j);
      const tile = strip + j * TILE;
      if (j > 0 && width == 4) multiplyTiles(1, 4 * j, pivotStrip, 0, strip, 0, tile, 0, COLUMN, -1, 1);
      else if (j > 0) {
        // A narrow tile ends its strip, and what follows may belong to another thread.
        multiplyTiles(1, 4 * j, pivotStrip, 0, strip, 0, scratch, 0, COLUMN, -1, 0);
        addColumns(width, scratch, tile);
      }
      if (i == j) factorTile(tile, width);
      else solveTile(tile, pivotStrip + j * TILE, width);
    }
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

/** Sets the block of columns of `update` that starts at strip `left` to −B Bᵀ, where B is the panel's border. */
export function formUpdate(panel: usize, pivots: i32, border: i32, left: i32, update: usize): void {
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
        b + left * stride,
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
