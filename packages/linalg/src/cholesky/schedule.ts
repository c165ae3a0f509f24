import { padded } from '../kernels/exports.js';
import { FreeList } from './free-list.js';
import {
  BORDER,
  BORDER_AT,
  FIRST,
  frontFlops,
  LAST_CHILD,
  PANEL_AT,
  panelSize,
  PIVOTS,
  RECORD,
  SIBLING,
  UPDATE_AT,
  UPDATE_IS_LOCAL,
  updateSize,
} from './layout.js';
import type { Supernodes } from './supernodes.js';

/** The doubles in a chunk of the factor, unless one panel is larger. A chunk passes through the cache whole. */
const CHUNK_SIZE = 1 << 19;
/** The doubles of the factor that one task computes at most. */
const RUN_SIZE = 1 << 15;

/** Consecutive fronts whose panels are computed in the arena together, and then kept in one array. */
export interface Chunk {
  readonly first: number;
  end: number;
  size: number;
  /** Pairs (first, end) of fronts that make up whole subtrees, so that threads can take them in any order. */
  readonly runs: number[];
  runFlops: number;
  /** The other fronts, to be factored in turn after the runs. */
  readonly trunk: number[];
}

/** The order of work, and the place in memory of every panel and update. Sizes count doubles. */
export interface Schedule {
  /** The table of fronts, as in layout.ts. A record after the last holds the totals of FIRST and BORDER_AT. */
  readonly fronts: Int32Array;
  readonly chunks: readonly Chunk[];
  readonly sharedSize: number;
  readonly localSize: number;
}

/** Plans a factorisation. */
export function schedule(supernodes: Supernodes): Schedule {
  const fronts = tabulate(supernodes);
  const chunks = cutIntoChunks(supernodes, fronts);
  const localSize = placeLocalUpdates(supernodes, fronts);
  return { fronts, chunks, localSize, sharedSize: placeSharedUpdates(chunks, fronts) };
}

function tabulate({ pivots, border, parent }: Supernodes): Int32Array {
  const fronts = new Int32Array(RECORD * (pivots.length + 1));
  for (let f = 0; f < pivots.length; f++) fronts[RECORD * f + LAST_CHILD] = -1;
  for (let f = 0, at = 0; f < pivots.length; f++, at += RECORD) {
    fronts[at + PIVOTS] = pivots[f];
    fronts[at + BORDER] = border[f];
    fronts[at + RECORD + FIRST] = fronts[at + FIRST] + pivots[f];
    fronts[at + RECORD + BORDER_AT] = fronts[at + BORDER_AT] + padded(border[f]);
    if (parent[f] < 0) continue;
    fronts[at + SIBLING] = fronts[RECORD * parent[f] + LAST_CHILD];
    fronts[RECORD * parent[f] + LAST_CHILD] = f;
  }
  return fronts;
}

/** Also sets each front's PANEL_AT and UPDATE_IS_LOCAL. */
function cutIntoChunks({ pivots, border, parent }: Supernodes, fronts: Int32Array): Chunk[] {
  const count = pivots.length;
  const subtreeSize = new Float64Array(count);
  for (let f = 0; f < count; f++) {
    subtreeSize[f] += panelSize(pivots[f], border[f]);
    if (parent[f] >= 0) subtreeSize[parent[f]] += subtreeSize[f];
  }
  const chunks: Chunk[] = [];
  let runSize = 0;
  // Each step takes one small subtree, or one front of the trunk.
  for (let first = 0, root = 0; root < count; first = ++root) {
    while (parent[root] >= 0 && subtreeSize[parent[root]] <= RUN_SIZE) fronts[RECORD * root++ + UPDATE_IS_LOCAL] = 1;
    const inRun = subtreeSize[root] <= RUN_SIZE;
    const size = inRun ? subtreeSize[root] : panelSize(pivots[root], border[root]);
    let chunk = chunks.at(-1);
    if (!chunk || chunk.size + size > CHUNK_SIZE)
      chunks.push((chunk = { first, end: first, size: 0, runs: [], runFlops: 0, trunk: [] }));
    if (!inRun) chunk.trunk.push(root);
    else if (chunk.runs.at(-1) === first && runSize + size <= RUN_SIZE) {
      chunk.runs[chunk.runs.length - 1] = root + 1;
      runSize += size;
    } else {
      chunk.runs.push(first, root + 1);
      runSize = size;
    }
    for (let f = first; f <= root; f++) {
      fronts[RECORD * f + PANEL_AT] = chunk.size;
      chunk.size += panelSize(pivots[f], border[f]);
      // Small fronts spend most of their time moving entries, each worth many operations.
      if (inRun) chunk.runFlops += frontFlops(pivots[f], border[f]) + 20 * updateSize(border[f]);
    }
    chunk.end = root + 1;
  }
  return chunks;
}

/**
 * Within a run, updates live on two stacks that grow towards each other, one for each parity of depth.
 * A front pushes on one and pops its children from the other, so nothing is ever moved.
 */
function placeLocalUpdates({ border, parent }: Supernodes, fronts: Int32Array): number {
  const side = new Uint8Array(parent.length);
  for (let f = parent.length - 1; f >= 0; f--) if (parent[f] >= 0) side[f] = side[parent[f]] ^ 1;
  const heights = [0, 0];
  let peak = 0;
  for (let f = 0, at = 0; f < parent.length; f++, at += RECORD) {
    if (fronts[at + UPDATE_IS_LOCAL]) {
      const size = updateSize(border[f]);
      fronts[at + UPDATE_AT] = side[f] === 0 ? heights[0] : -heights[1] - size;
      heights[side[f]] += size;
      peak = Math.max(peak, heights[0] + heights[1]);
    }
    for (let child = fronts[at + LAST_CHILD]; child >= 0; child = fronts[RECORD * child + SIBLING]) {
      if (fronts[RECORD * child + UPDATE_IS_LOCAL]) heights[side[child]] -= updateSize(border[child]);
    }
  }
  return peak;
}

function placeSharedUpdates(chunks: readonly Chunk[], fronts: Int32Array): number {
  const space = new FreeList();
  const sizeOf = (f: number): number => updateSize(fronts[RECORD * f + BORDER]);
  const place = (f: number): void => {
    if (fronts[RECORD * f + UPDATE_IS_LOCAL] || sizeOf(f) === 0) return;
    fronts[RECORD * f + UPDATE_AT] = space.allocate(sizeOf(f));
  };
  for (const { runs, trunk } of chunks) {
    for (let r = 0; r < runs.length; r += 2) for (let f = runs[r]; f < runs[r + 1]; f++) place(f);
    for (const f of trunk) {
      place(f);
      // Offsets this large do not fit the table. The workspace is refused in any case.
      if (space.peak >= 2 ** 31) return space.peak;
      for (let child = fronts[RECORD * f + LAST_CHILD]; child >= 0; child = fronts[RECORD * child + SIBLING]) {
        space.release(fronts[RECORD * child + UPDATE_AT], sizeOf(child));
      }
    }
  }
  return space.peak;
}
