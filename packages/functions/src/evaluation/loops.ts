import type { Node } from '../symbolic/node.js';
import { operationOf } from '../symbolic/operations.js';

/**
 * One operation on `n` points. `to`, `a`, `b` and `c` are offsets into the heap `h`.
 * An operand's mask is -1 if it has a value per point, and 0 if one value serves them all.
 */
export interface Step {
  readonly to: number;
  readonly a: number;
  readonly b: number;
  readonly c: number;
  readonly maskA: number;
  readonly maskB: number;
  readonly maskC: number;
}

/** Carries out a step. */
export type Loop = (h: Float64Array, n: number, step: Step) => void;

// Each common operation has a loop of its own, since a shared one could not inline the operation.
// prettier-ignore
const LOOPS: Partial<Record<Node['op'], Loop>> = {
  '+'(h, n, { to, a, b, maskA, maskB }) { for (let i = 0; i < n; i++) h[to + i] = h[a + (i & maskA)] + h[b + (i & maskB)]; },
  '-'(h, n, { to, a, b, maskA, maskB }) { for (let i = 0; i < n; i++) h[to + i] = h[a + (i & maskA)] - h[b + (i & maskB)]; },
  '*'(h, n, { to, a, b, maskA, maskB }) { for (let i = 0; i < n; i++) h[to + i] = h[a + (i & maskA)] * h[b + (i & maskB)]; },
  '/'(h, n, { to, a, b, maskA, maskB }) { for (let i = 0; i < n; i++) h[to + i] = h[a + (i & maskA)] / h[b + (i & maskB)]; },
  '<'(h, n, { to, a, b, maskA, maskB }) { for (let i = 0; i < n; i++) h[to + i] = +(h[a + (i & maskA)] < h[b + (i & maskB)]); },
  '<='(h, n, { to, a, b, maskA, maskB }) { for (let i = 0; i < n; i++) h[to + i] = +(h[a + (i & maskA)] <= h[b + (i & maskB)]); },
  minimum(h, n, { to, a, b, maskA, maskB }) { for (let i = 0; i < n; i++) h[to + i] = Math.min(h[a + (i & maskA)], h[b + (i & maskB)]); },
  maximum(h, n, { to, a, b, maskA, maskB }) { for (let i = 0; i < n; i++) h[to + i] = Math.max(h[a + (i & maskA)], h[b + (i & maskB)]); },
  negative(h, n, { to, a }) { for (let i = 0; i < n; i++) h[to + i] = -h[a + i]; },
  abs(h, n, { to, a }) { for (let i = 0; i < n; i++) h[to + i] = Math.abs(h[a + i]); },
  sign(h, n, { to, a }) { for (let i = 0; i < n; i++) h[to + i] = Math.sign(h[a + i]); },
  floor(h, n, { to, a }) { for (let i = 0; i < n; i++) h[to + i] = Math.floor(h[a + i]); },
  sqrt(h, n, { to, a }) { for (let i = 0; i < n; i++) h[to + i] = Math.sqrt(h[a + i]); },
  exp(h, n, { to, a }) { for (let i = 0; i < n; i++) h[to + i] = Math.exp(h[a + i]); },
  log(h, n, { to, a }) { for (let i = 0; i < n; i++) h[to + i] = Math.log(h[a + i]); },
  sin(h, n, { to, a }) { for (let i = 0; i < n; i++) h[to + i] = Math.sin(h[a + i]); },
  cos(h, n, { to, a }) { for (let i = 0; i < n; i++) h[to + i] = Math.cos(h[a + i]); },
  tanh(h, n, { to, a }) { for (let i = 0; i < n; i++) h[to + i] = Math.tanh(h[a + i]); },
  where(h, n, { to, a, b, c, maskA, maskB, maskC }) {
    for (let i = 0; i < n; i++) h[to + i] = h[a + (i & maskA)] !== 0 ? h[b + (i & maskB)] : h[c + (i & maskC)];
  },
};

/** The loop for an operation. */
export function loopOf(op: Node['op']): Loop {
  const own = LOOPS[op];
  if (own) return own;
  const operation = operationOf(op);
  return (h, n, { to, a, b, maskA, maskB }) => {
    for (let i = 0; i < n; i++) h[to + i] = operation(h[a + (i & maskA)], h[b + (i & maskB)]);
  };
}
