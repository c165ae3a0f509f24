import type { Mu } from '../parameters/values.js';
import { Interner, nodesOf, substitute } from '../symbolic/graph.js';
import { enclose, type Interval } from '../symbolic/interval.js';
import { constant, type Node } from '../symbolic/node.js';
import { isComparison, operationOf } from '../symbolic/operations.js';
import type { ParameterFunctional } from './functional.js';

/** The times at which steps must end so as to see all that some data do. Both lists increase, and exclude the end. */
export interface Landmarks {
  /** Where a condition, a `floor` or the like switches. */
  readonly jumps: readonly number[];
  /** Between neighbours among these and the jumps, no part of a formula goes through much of its range. */
  readonly knots: readonly number[];
}

/** The share of its range that a function may go through between two landmarks. */
const SWING = 0.3;
/** Jumps are located to rounding, and count as one if they are this near. Both are relative to the time. */
const RESOLUTION = { jump: 4 * Number.EPSILON, apart: 1e-13, knot: 1e-11 };
/** Times below this share of the end count as 0. */
const EARLIEST = 1e-18;
const MAX_INTERVALS = 40_000;
/** These add no feature to those of their arguments. */
const PLAIN = new Set<Node['op']>(['constant', 'parameter', 'where', 'negative', '+', '-', '*']);

/**
 * Finds the landmarks of functionals of `t` between 0 and `end`, by bisection in interval arithmetic (Moore, 1966).
 * Unlike sampling, that misses no pulse. Undefined if there are too many, or if a functional has no formula.
 */
export function landmarksOf(functionals: readonly ParameterFunctional[], mu: Mu, end: number): Landmarks | undefined {
  const formulas = functionals.map((functional) => ofTimeAlone(functional, mu));
  if (!formulas.every((formula) => formula !== undefined)) return undefined;
  const course = new Course(formulas);
  const jumps: number[] = [];
  const knots: number[] = [];
  for (const time of [0, end]) course.visit(time);
  for (let open: Interval[] = [[0, end]]; open.length > 0;) {
    if (open.length + knots.length + jumps.length > MAX_INTERVALS) return undefined;
    // All of one level first, so that a peak that has been found sets the scale for its tails.
    for (const [from, to] of open) course.visit((from + to) / 2);
    open = open.flatMap(([from, to]): Interval[] => {
      const middle = (from + to) / 2;
      const length = to < EARLIEST * end ? 0 : (to - from) / to;
      const { switches, swings } = course.over([from, to]);
      if (switches && length <= RESOLUTION.jump) jumps.push(Number(middle.toPrecision(15)));
      else if (swings && length > RESOLUTION.knot) knots.push(middle);
      else if (!switches) return [];
      if (length <= RESOLUTION.jump) return [];
      return [
        [from, middle],
        [middle, to],
      ];
    });
  }
  const inside = (times: number[]): number[] =>
    times
      .sort((a, b) => a - b)
      .map((time) => (time < EARLIEST * end ? 0 : time))
      .filter((time) => end - time > RESOLUTION.apart * end)
      .filter((time, k, all) => k === 0 || time - all[k - 1] > RESOLUTION.apart * time);
  return { jumps: inside(jumps), knots: inside(knots) };
}

function ofTimeAlone(functional: ParameterFunctional, mu: Mu): Node | undefined {
  const { parameters } = functional;
  const formula = functional.symbolic();
  const flat = parameters.flatten({ ...mu, t: 0 });
  const fixed = ({ op, name, value }: Node): Node | undefined =>
    op === 'parameter' && name !== 't' ? constant(flat[parameters.offset(name) + value]) : undefined;
  return formula && substitute([formula], fixed)[0];
}

/** The operations of some formulas of the time, each after its arguments. */
class Course {
  private readonly nodes: readonly Node[];
  private readonly args: readonly number[][];
  private readonly roots: readonly number[];
  /** The least and the largest finite value that each has been seen to take. */
  private readonly low: Float64Array;
  private readonly high: Float64Array;

  constructor(formulas: readonly Node[]) {
    const roots = new Interner().intern(formulas);
    this.nodes = nodesOf(roots);
    const index = new Map(this.nodes.map((node, k) => [node, k]));
    this.args = this.nodes.map(({ args }) => args.map((arg) => index.get(arg)!));
    this.roots = roots.map((root) => index.get(root)!);
    this.low = new Float64Array(this.nodes.length).fill(Infinity);
    this.high = new Float64Array(this.nodes.length).fill(-Infinity);
  }

  /** Takes note of the values at one time. */
  visit(time: number): void {
    const values = new Float64Array(this.nodes.length);
    this.nodes.forEach(({ op, value }, k) => {
      const [a, b, c] = this.args[k].map((arg) => values[arg]);
      if (op === 'constant' || op === 'parameter') values[k] = op === 'constant' ? value : time;
      else values[k] = op === 'where' ? (a !== 0 ? b : c) : operationOf(op)(a, b);
    });
    const live = this.live((k) => [values[k], values[k]]);
    values.forEach((value, k) => {
      if (!live[k] || !Number.isFinite(value)) return;
      this.low[k] = Math.min(this.low[k], value);
      this.high[k] = Math.max(this.high[k], value);
    });
  }

  /** Whether some operation may switch within an interval, and whether one may go through much of its range. */
  over(times: Interval): { switches: boolean; swings: boolean } {
    const ranges: Interval[] = [];
    const argsOf = (k: number): Interval[] => this.args[k].map((arg) => ranges[arg]);
    this.nodes.forEach(({ op, value }, k) => {
      ranges[k] = op === 'constant' ? [value, value] : op === 'parameter' ? times : enclose(op, argsOf(k));
    });
    const live = this.live((k) => ranges[k]);
    const found = { switches: false, swings: false };
    this.nodes.forEach(({ op }, k) => {
      if (!live[k] || PLAIN.has(op)) return;
      const [low, high] = op === '%' ? enclose('//', argsOf(k)) : ranges[k];
      if (low === high) return;
      if (isComparison(op) || ['floor', 'ceil', 'sign', '//', '%'].includes(op)) found.switches = true;
      else if (!(high - low <= SWING * (this.high[k] - this.low[k]))) found.swings = true;
    });
    return found;
  }

  /** 1 for each operation that has a say. A branch that is not taken has none, nor has a factor beside a zero. */
  private live(rangeOf: (k: number) => Interval): Uint8Array {
    const live = new Uint8Array(this.nodes.length);
    const isZero = (k: number): boolean => rangeOf(k)[0] === 0 && rangeOf(k)[1] === 0;
    for (const root of this.roots) live[root] = 1;
    for (let k = live.length - 1; k >= 0; k--) {
      if (!live[k]) continue;
      const { op } = this.nodes[k];
      const [a, b, c] = this.args[k];
      let needed = this.args[k];
      if (op === '*' && needed.some(isZero)) needed = needed.filter(isZero);
      if (op === 'where') needed = isZero(a) ? [a, c] : rangeOf(a)[0] > 0 || rangeOf(a)[1] < 0 ? [a, b] : needed;
      for (const arg of needed) live[arg] = 1;
    }
    return live;
  }
}
