import type { ProgressOption } from '@mor/core';
import type { Mu, ParameterSpace } from '@mor/functions';
import { norm } from '@mor/linalg';
import type { Corrector } from './corrector.js';
import { combine, lagrange, type SnapshotBasis } from './snapshot-basis.js';
import { TensorGrid } from './tensor-grid.js';
import { UnstableRegion } from './unstable-region.js';

/** A solution's coordinates, `null` where no stable one was found, or `undefined` where none was sought. */
type State = Float64Array | null | undefined;

/** Solves from scratch that may fail before the rest of the grid is given up. */
const MAX_FAILED_STARTS = 3;
/** The same while there is no solution at all. */
const MAX_FAILED_FIRST_STARTS = 12;
/** Near a known failure, continuation in this many steps replaces the model's own solver. */
const SUBSTEPS = 3;

/** The solutions on a tensor grid of parameter values, each found by continuation from its neighbours. */
export class SolutionGrid {
  grid: TensorGrid;
  states: State[] = [];
  private readonly known = new Map<string, State>();

  constructor(
    axes: readonly number[][],
    private readonly space: ParameterSpace,
    private readonly corrector: Corrector,
    private readonly basis: SnapshotBasis,
    private readonly onProgress: ProgressOption['onProgress'],
  ) {
    this.grid = new TensorGrid(axes);
    this.states = Array<State>(this.grid.size).fill(undefined);
    // An unstable band may cut the grid in parts, so each part needs a start of its own.
    const middle = axes.reduce((point, { length }, k) => point + (length >> 1) * this.grid.strides[k], 0);
    for (let start: number | undefined = middle, failures = 0; start !== undefined; start = this.remotest()) {
      this.keep(start, corrector.solve(this.mu(start)));
      if (this.states[start]) this.spread();
      else if (++failures >= (this.states.some(Boolean) ? MAX_FAILED_STARTS : MAX_FAILED_FIRST_STARTS)) break;
    }
    if (!this.states.some(Boolean)) throw corrector.failure!;
  }

  /** Replaces the points of axis `k` by more, and solves at the new ones. */
  refine(k: number, points: number[]): void {
    this.grid = new TensorGrid(this.grid.axes.with(k, points));
    this.states = Array.from({ length: this.grid.size }, (_, p) => this.known.get(this.grid.coordinates(p).join()));
    this.spread();
  }

  /** The solution at `point` moved to `x` along axis `k`. It is kept, in case the grid gains that point. */
  probe(point: number, k: number, x: number, guess: Float64Array): State {
    const at = this.grid.coordinates(point).with(k, x);
    if (!this.known.has(at.join())) {
      const [mu, start] = [this.space.parameters.unflatten(at), this.basis.expand(guess)];
      const u =
        this.corrector.correct(mu, start) ?? (this.isNearFailure(point) ? undefined : this.corrector.solve(mu, start));
      this.known.set(at.join(), u && this.basis.compress(u));
    }
    return this.known.get(at.join());
  }

  /** A value at every point: the solutions, continued smoothly for two layers into the rest, and constantly beyond. */
  completed(): Float64Array[] {
    let values = this.states.map((state) => state ?? undefined);
    for (let layer = 0; values.includes(undefined); layer++) {
      const before = values;
      values = before.map((value, point) => value ?? this.predict(point, before, layer < 2 ? 3 : 1)?.guess);
    }
    return values as Float64Array[];
  }

  /** Where there is no solution, if anywhere. */
  unstableRegion(): UnstableRegion | undefined {
    const failed = this.states.flatMap((state, point) => (state ? [] : [point]));
    return failed.length > 0 ? new UnstableRegion(this.space, this.grid, failed) : undefined;
  }

  /** For each point, whether it has a solution that is clear of the unstable region. If none is, whether it has one. */
  trusted(): boolean[] {
    const region = this.unstableRegion();
    const clear = this.states.map((state, point) => Boolean(state) && !region?.contains(this.mu(point)));
    return clear.includes(true) ? clear : this.states.map(Boolean);
  }

  private spread(): void {
    const { grid, states } = this;
    const queue = states.flatMap((state, point) => (state ? [point] : []));
    for (const from of queue) {
      for (const point of grid.neighbours(from)) {
        if (states[point] !== undefined) continue;
        this.keep(point, this.continueTo(point));
        if (states[point]) queue.push(point);
        this.onProgress?.({ stage: 'solve', done: queue.length, total: grid.size });
      }
    }
  }

  private continueTo(point: number): Float64Array | undefined {
    const { corrector, basis, grid } = this;
    const { guess, from } = this.predict(point, this.states, 3)!;
    const [mu, start] = [this.mu(point), basis.expand(guess)];
    const quick = corrector.correct(mu, start);
    if (quick || !this.isNearFailure(point)) return quick ?? corrector.solve(mu, start);

    const [origin, target] = [grid.coordinates(from), grid.coordinates(point)];
    let u: Float64Array | undefined = basis.expand(this.states[from]!);
    for (let left = SUBSTEPS - 1; u && left >= 0; left--) {
      const between = target.map((x, k) => x + ((origin[k] - x) * left) / SUBSTEPS);
      u = corrector.correct(this.space.parameters.unflatten(between), u);
    }
    return u;
  }

  /** The most certain of the polynomials through up to `reach` values on each side of a point, along one axis. */
  private predict(point: number, values: State[], reach: number): { guess: Float64Array; from: number } | undefined {
    const { grid } = this;
    let best: { guess: Float64Array; from: number; doubt: number } | undefined;
    for (const [k, axis] of grid.axes.entries()) {
      const sides = [-1, 1].map((direction) => this.valuesBeside(point, k, direction, values).slice(0, reach));
      const line = [0, 1, 2].flatMap((rank) => sides.flatMap((side) => side.slice(rank, rank + 1)));
      if (line.length === 0) continue;
      const at = (p: number): number => axis[grid.index(p, k)];
      const through = (points: number[]): Float64Array =>
        combine(
          lagrange(points.map(at), at(point)),
          points.map((p) => values[p]!),
        );
      const guess = through(line);
      const doubt = line.length > 1 ? norm(combine([1, -1], [guess, through(line.slice(0, -1))])) : Infinity;
      if (!best || doubt < best.doubt) best = { guess, from: line[0], doubt };
    }
    return best;
  }

  /** The nearest points with values in one direction, if the neighbour has one. Refinement leaves every other point open. */
  private valuesBeside(point: number, k: number, direction: number, values: State[]): number[] {
    const found: number[] = [];
    for (let step = 1; step <= 5; step++) {
      const other = this.grid.shifted(point, k, step * direction);
      if (other < 0 || values[other] === null || (step === 1 && !values[other])) break;
      if (values[other]) found.push(other);
    }
    return found;
  }

  /** Whether a failure is known at about the same value of some parameter. */
  private isNearFailure(point: number): boolean {
    return this.states.some((state, other) => state === null && Math.min(...this.offsets(point, other)) <= 3);
  }

  /** The open point that is farthest from all that were tried, unless it lies close to one. */
  private remotest(): number | undefined {
    const { states } = this;
    const tried = states.flatMap((state, point) => (state === undefined ? [] : [point]));
    let [best, farthest]: [number | undefined, number] = [undefined, states.some(Boolean) ? 2 : 0];
    states.forEach((state, point) => {
      if (state !== undefined) return;
      const distance = tried.reduce(
        (least, other) => Math.min(least, Math.max(...this.offsets(point, other))),
        Infinity,
      );
      if (distance > farthest) [best, farthest] = [point, distance];
    });
    return best;
  }

  private offsets(a: number, b: number): number[] {
    return this.grid.axes.map((_, k) => Math.abs(this.grid.index(a, k) - this.grid.index(b, k)));
  }

  private keep(point: number, u: Float64Array | undefined): void {
    this.states[point] = u ? this.basis.compress(u) : null;
    this.known.set(this.grid.coordinates(point).join(), this.states[point]);
  }

  private mu(point: number): Mu {
    return this.space.parameters.unflatten(this.grid.coordinates(point));
  }
}
