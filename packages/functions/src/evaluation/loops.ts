import type { Node } from '../symbolic/node.js';
import { operationOf } from '../symbolic/operations.js';

/**
 * The registers of one operation. An operand's mask is -1 if it has a value per point, and 0 if one value serves all.
 * A register with a value per point has a length that divides by 4, so loops may run past the last point.
 */
export interface Step {
  readonly to: Float64Array;
  readonly a: Float64Array;
  readonly b: Float64Array;
  readonly c: Float64Array;
  readonly maskA: number;
  readonly maskB: number;
  readonly maskC: number;
}

/** Carries out a step on `n` points. */
export type Loop = (n: number, step: Step) => void;

// Each common operation has a loop of its own, since a shared one could not inline the operation.
// The cheapest are unrolled, which halves their time.
// prettier-ignore
const LOOPS: Partial<Record<Node['op'], Loop>> = {
  '+'(n, { to, a, b, maskA: p, maskB: q }) {
    for (let i = 0; i < n; i += 4) {
      to[i] = a[i & p] + b[i & q];
      to[i + 1] = a[(i + 1) & p] + b[(i + 1) & q];
      to[i + 2] = a[(i + 2) & p] + b[(i + 2) & q];
      to[i + 3] = a[(i + 3) & p] + b[(i + 3) & q];
    }
  },
  '-'(n, { to, a, b, maskA: p, maskB: q }) {
    for (let i = 0; i < n; i += 4) {
      to[i] = a[i & p] - b[i & q];
      to[i + 1] = a[(i + 1) & p] - b[(i + 1) & q];
      to[i + 2] = a[(i + 2) & p] - b[(i + 2) & q];
      to[i + 3] = a[(i + 3) & p] - b[(i + 3) & q];
    }
  },
  '*'(n, { to, a, b, maskA: p, maskB: q }) {
    for (let i = 0; i < n; i += 4) {
      to[i] = a[i & p] * b[i & q];
      to[i + 1] = a[(i + 1) & p] * b[(i + 1) & q];
      to[i + 2] = a[(i + 2) & p] * b[(i + 2) & q];
      to[i + 3] = a[(i + 3) & p] * b[(i + 3) & q];
    }
  },
  abs(n, { to, a }) {
    for (let i = 0; i < n; i += 4) {
      to[i] = Math.abs(a[i]);
      to[i + 1] = Math.abs(a[i + 1]);
      to[i + 2] = Math.abs(a[i + 2]);
      to[i + 3] = Math.abs(a[i + 3]);
    }
  },
  '/'(n, { to, a, b, maskA: p, maskB: q }) { for (let i = 0; i < n; i++) to[i] = a[i & p] / b[i & q]; },
  '<'(n, { to, a, b, maskA: p, maskB: q }) { for (let i = 0; i < n; i++) to[i] = +(a[i & p] < b[i & q]); },
  '<='(n, { to, a, b, maskA: p, maskB: q }) { for (let i = 0; i < n; i++) to[i] = +(a[i & p] <= b[i & q]); },
  minimum(n, { to, a, b, maskA: p, maskB: q }) { for (let i = 0; i < n; i++) to[i] = Math.min(a[i & p], b[i & q]); },
  maximum(n, { to, a, b, maskA: p, maskB: q }) { for (let i = 0; i < n; i++) to[i] = Math.max(a[i & p], b[i & q]); },
  negative(n, { to, a }) { for (let i = 0; i < n; i++) to[i] = -a[i]; },
  sign(n, { to, a }) { for (let i = 0; i < n; i++) to[i] = Math.sign(a[i]); },
  floor(n, { to, a }) { for (let i = 0; i < n; i++) to[i] = Math.floor(a[i]); },
  sqrt(n, { to, a }) { for (let i = 0; i < n; i++) to[i] = Math.sqrt(a[i]); },
  exp(n, { to, a }) { for (let i = 0; i < n; i++) to[i] = Math.exp(a[i]); },
  log(n, { to, a }) { for (let i = 0; i < n; i++) to[i] = Math.log(a[i]); },
  sin(n, { to, a }) { for (let i = 0; i < n; i++) to[i] = Math.sin(a[i]); },
  cos(n, { to, a }) { for (let i = 0; i < n; i++) to[i] = Math.cos(a[i]); },
  tanh(n, { to, a }) { for (let i = 0; i < n; i++) to[i] = Math.tanh(a[i]); },
  where(n, { to, a, b, c, maskA, maskB, maskC }) {
    for (let i = 0; i < n; i++) to[i] = a[i & maskA] !== 0 ? b[i & maskB] : c[i & maskC];
  },
};

/** The loop for an operation. */
export function loopOf(op: Node['op']): Loop {
  const own = LOOPS[op];
  if (own) return own;
  const operation = operationOf(op);
  return (n, { to, a, b, maskA, maskB }) => {
    for (let i = 0; i < n; i++) to[i] = operation(a[i & maskA], b[i & maskB]);
  };
}

/** Copies one coordinate of `n` points into a register. */
export function gather(to: Float64Array, n: number, points: Float64Array, at: number, stride: number): void {
  if (stride === 1) to.set(n === points.length ? points : points.subarray(at, at + n));
  else for (let i = 0; i < n; i++, at += stride) to[i] = points[at];
}

/** Copies a register into one entry of `n` values. Returns whether all are finite. */
export function scatter(
  from: Float64Array,
  mask: number,
  n: number,
  out: Float64Array,
  at: number,
  stride: number,
): boolean {
  // Zero times a number is zero, unless that number is infinite or NaN.
  let zero = 0;
  let i = 0;
  for (; i + 3 < n; i += 4, at += 4 * stride) {
    const a = (out[at] = from[i & mask]);
    const b = (out[at + stride] = from[(i + 1) & mask]);
    const c = (out[at + 2 * stride] = from[(i + 2) & mask]);
    const d = (out[at + 3 * stride] = from[(i + 3) & mask]);
    zero += 0 * a * b * c * d;
  }
  for (; i < n; i++, at += stride) zero += 0 * (out[at] = from[i & mask]);
  return zero === 0;
}
