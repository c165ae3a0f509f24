import { type Complex, InputError } from '@mor/core';
import { fold } from '../symbolic/graph.js';
import type { Node } from '../symbolic/node.js';
import { operationOf } from '../symbolic/operations.js';

/** Accepts a real number in place of a complex one. */
export const toComplex = (z: number | Complex): Complex => (typeof z === 'number' ? { re: z, im: 0 } : z);

/** a + b */
export const plus = (a: Complex, b: Complex): Complex => ({ re: a.re + b.re, im: a.im + b.im });

/** a b */
export const times = (a: Complex, b: Complex): Complex => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
});

const negative = ({ re, im }: Complex): Complex => ({ re: -re, im: -im });
const exp = ({ re, im }: Complex): Complex => ({ re: Math.exp(re) * Math.cos(im), im: Math.exp(re) * Math.sin(im) });
const log = ({ re, im }: Complex): Complex => ({ re: Math.log(Math.hypot(re, im)), im: Math.atan2(im, re) });
const sin = ({ re, im }: Complex): Complex => ({ re: Math.sin(re) * Math.cosh(im), im: Math.cos(re) * Math.sinh(im) });
const cos = ({ re, im }: Complex): Complex => ({ re: Math.cos(re) * Math.cosh(im), im: -Math.sin(re) * Math.sinh(im) });
const sinh = ({ re, im }: Complex): Complex => ({ re: Math.sinh(re) * Math.cos(im), im: Math.cosh(re) * Math.sin(im) });
const cosh = ({ re, im }: Complex): Complex => ({ re: Math.cosh(re) * Math.cos(im), im: Math.sinh(re) * Math.sin(im) });

function over(a: Complex, b: Complex): Complex {
  const modulus = Math.hypot(b.re, b.im);
  const { re, im } = times(a, { re: b.re / modulus, im: -b.im / modulus });
  return { re: re / modulus, im: im / modulus };
}

function power(a: Complex, b: Complex): Complex {
  if (b.im !== 0 || !Number.isInteger(b.re) || Math.abs(b.re) > 64) return exp(times(b, log(a)));
  // Products keep i**2 exactly real.
  let result = toComplex(1);
  for (let k = 0; k < Math.abs(b.re); k++) result = times(result, a);
  return b.re < 0 ? over(toComplex(1), result) : result;
}

const OPERATIONS: Partial<Record<Node['op'], (a: Complex, b: Complex) => Complex>> = {
  '+': plus,
  '-': (a, b) => plus(a, negative(b)),
  '*': times,
  '/': over,
  '**': power,
  abs: (a) => toComplex(Math.hypot(a.re, a.im)),
  sqrt: (a) => power(a, { re: 0.5, im: 0 }),
  tan: (a) => over(sin(a), cos(a)),
  tanh: (a) => over(sinh(a), cosh(a)),
  negative,
  exp,
  log,
  sin,
  cos,
  sinh,
  cosh,
};

/** Evaluates an expression of complex parameters, on the principal branches. */
export function evaluateComplex(root: Node, entry: (name: string, index: number) => number | Complex): Complex {
  return fold<Complex>([root], ({ op, name, value }, args) => {
    const [a, b, c] = args;
    if (op === 'constant') return toComplex(value);
    if (op === 'parameter') return toComplex(entry(name, value));
    if (op === 'where') return a.re !== 0 || a.im !== 0 ? b : c;
    const operation = OPERATIONS[op];
    if (args.every(({ im }) => im === 0)) {
      const real = operationOf(op)(a.re, b?.re);
      if (!Number.isNaN(real) || !operation) return toComplex(real);
    }
    if (!operation)
      throw new InputError(`"${op}" takes real numbers only, but a parameter value makes its argument complex.`);
    return operation(a, b);
  })[0];
}
