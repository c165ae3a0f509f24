import { type Arena, Layout } from '../kernels/arena.js';
import type { CholeskyAnalysis } from './analysis.js';
import { BORDER_AT, RECORD } from './layout.js';
import { RightHandSides } from './right-hand-sides.js';

/** The addresses of one factorisation in the arena. */
export class Workspace extends Layout {
  /** The record that assembly/factor.ts reads the others from. */
  readonly record = this.integers(6);
  readonly probe: RightHandSides;
  readonly shared: number;
  readonly runs: number;
  /** The bytes from a panel or update of L to that of Uᵀ; 0 for Cholesky. */
  readonly twin: number;
  readonly #analysis: CholeskyAnalysis;
  readonly #places: number;
  readonly #local: number;
  readonly #localBytes: number;
  readonly #panels: number;
  readonly #panelsSize: number;

  constructor(analysis: CholeskyAnalysis, threads: number, method: 'cholesky' | 'lu' = 'cholesky') {
    super();
    const { fronts, chunks, sharedSize, localSize } = analysis.schedule;
    this.#analysis = analysis;
    this.probe = new RightHandSides(this, analysis, 1);
    this.#places = this.integers(fronts[fronts.length - RECORD + BORDER_AT]);
    this.shared = this.doubles(sharedSize);
    this.#localBytes = 8 * (16 + localSize);
    this.#local = this.doubles((threads * this.#localBytes) / 8);
    this.runs = this.integers(chunks.reduce((most, { runs }) => Math.max(most, runs.length), 0));
    this.#panelsSize = chunks.reduce((most, { size }, c) => Math.max(most, size + (c > 0 ? chunks[c - 1].size : 0)), 0);
    this.#panels = this.doubles(this.#panelsSize);
    this.twin = method === 'lu' ? this.bytes - this.shared : 0;
    this.doubles(this.twin / 8);
  }

  /** Makes room in the arena, and copies the structure of the factor there. */
  prepare(arena: Arena): void {
    arena.reserve(this);
    arena.i32.set(
      [this.probe.fronts, this.#places, this.shared, this.#local, this.#localBytes, this.twin],
      this.record / 4,
    );
    arena.i32.set(this.#analysis.indices.places, this.#places / 4);
    this.probe.prepare(arena);
  }

  /** The address of a chunk's panels. Chunks take the two ends in turn, so one can be copied out during the next. */
  panelsOf(chunk: number): number {
    return this.#panels + (chunk % 2 === 0 ? 0 : 8 * (this.#panelsSize - this.#analysis.schedule.chunks[chunk].size));
  }
}
