import type { Node } from './node.js';
import { BINARY, isUnary, UNARY, type UnaryOp } from './operations.js';

/** The lowest and the highest value that something can take. */
export type Interval = readonly [number, number];

const ANYTHING: Interval = [-Infinity, Infinity];
const UNDECIDED: Interval = [0, 1];

/** Where the functions that are not defined everywhere are defined. */
const DOMAINS: Partial<Record<UnaryOp, Interval>> = {
  sqrt: [0, Infinity],
  log: [0, Infinity],
  log2: [0, Infinity],
  log10: [0, Infinity],
  log1p: [-1, Infinity],
  arcsin: [-1, 1],
  arccos: [-1, 1],
  arccosh: [1, Infinity],
  arctanh: [-1, 1],
};

/**
 * Encloses the values of an operation wherever it is defined. Rounding is monotone,
 * so ends that are computed in floating point enclose values that are computed in floating point.
 */
export function enclose(op: Node['op'], [a, b, c]: readonly Interval[]): Interval {
  if (isUnary(op)) return encloseUnary(op, a);
  switch (op) {
    case '+':
      return hull(a[0] + b[0], a[1] + b[1]);
    case '-':
      return hull(a[0] - b[1], a[1] - b[0]);
    case '*':
      return corners((x, y) => (x === 0 || y === 0 ? 0 : x * y), a, b);
    case '/':
      return holds(b, 0) ? ANYTHING : corners(BINARY['/'], a, b);
    case '//':
      return holds(b, 0) ? ANYTHING : corners(BINARY['//'], a, b);
    case '%': {
      const [low, high] = enclose('//', [a, b]);
      return low === high ? corners(BINARY['%'], a, b) : hull(0, ...b);
    }
    case '**':
      return power(a, b);
    case '<':
    case '<=':
    case 'minimum':
    case 'maximum':
      return corners(BINARY[op], a, b);
    case '==':
    case '!=': {
      const decided = a[1] < b[0] || b[1] < a[0] || (a[0] === a[1] && b[0] === b[1]);
      return decided ? hull(BINARY[op](a[0], b[0])) : UNDECIDED;
    }
    case 'arctan2':
      return holds(a, 0) && b[0] <= 0 ? [-Math.PI, Math.PI] : corners(Math.atan2, a, b);
    case 'where':
      return !holds(a, 0) ? b : a[0] === a[1] ? c : hull(...b, ...c);
    default:
      return ANYTHING;
  }
}

function encloseUnary(op: UnaryOp, a: Interval): Interval {
  const f = UNARY[op];
  const [low, high] = DOMAINS[op] ?? ANYTHING;
  const ends = [f(Math.max(a[0], low)), f(Math.min(a[1], high))];
  if (op === 'abs' || op === 'cosh') return holds(a, 0) ? hull(f(0), ...ends) : hull(...ends);
  if (op === 'tan') return passes(a, Math.PI / 2, Math.PI) ? ANYTHING : hull(...ends);
  if (op !== 'sin' && op !== 'cos') return hull(...ends);
  const peak = op === 'sin' ? Math.PI / 2 : 0;
  return [
    passes(a, peak + Math.PI, 2 * Math.PI) ? -1 : Math.min(...ends),
    passes(a, peak, 2 * Math.PI) ? 1 : Math.max(...ends),
  ];
}

function power(base: Interval, exponent: Interval): Interval {
  const [p, q] = exponent;
  if (p === q && Number.isInteger(p)) {
    if (!holds(base, 0)) return corners(Math.pow, base, exponent);
    if (p < 0 && p % 2 !== 0) return ANYTHING;
    return hull(0 ** p, base[0] ** p, base[1] ** p);
  }
  // A negative base is defined at the whole exponents in between.
  if (base[0] < 0 && Math.floor(q) >= p) return ANYTHING;
  return corners(Math.pow, [Math.max(base[0], 0), base[1]], exponent);
}

function hull(...values: number[]): Interval {
  return values.some(Number.isNaN) ? ANYTHING : [Math.min(...values), Math.max(...values)];
}

/** For an operation that is monotone in each argument. */
function corners(f: (x: number, y: number) => number, a: Interval, b: Interval): Interval {
  return hull(f(a[0], b[0]), f(a[0], b[1]), f(a[1], b[0]), f(a[1], b[1]));
}

function holds([low, high]: Interval, value: number): boolean {
  return low <= value && value <= high;
}

/** Whether an interval may hold `phase` plus a multiple of `period`. */
function passes([low, high]: Interval, phase: number, period: number): boolean {
  const slack = 4 * Number.EPSILON * (Math.abs(low) + Math.abs(high) + period);
  return Math.floor((high + slack - phase) / period) >= Math.ceil((low - slack - phase) / period);
}
