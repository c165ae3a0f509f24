// Arithmetic on expressions. A constant that follows from given ones is itself an expression, so it splits into terms and is saved like them.
import type { Value } from '../fem/values.js';

/** A number, or the text of an expression that needs no brackets around it. */
export type Formula = number | string;

/** A value that is not code. */
export function formulaOf(value: Exclude<Value, object>): Formula {
  return typeof value === 'string' && !/^\s*[-+]?[\d.]+(e[-+]?\d+)?\s*$/i.test(value) ? `(${value})` : Number(value);
}

export function sum(...terms: Formula[]): Formula {
  const [numbers, texts] = partition(terms);
  const constant = numbers.reduce((a, b) => a + b, 0);
  return texts.length === 0 ? constant : joined(constant === 0 ? texts : [constant, ...texts], '+');
}

export function product(...factors: Formula[]): Formula {
  const [numbers, texts] = partition(factors);
  const constant = numbers.reduce((a, b) => a * b, 1);
  return texts.length === 0 || constant === 0 ? constant : joined(constant === 1 ? texts : [constant, ...texts], '*');
}

export function difference(a: Formula, b: Formula): Formula {
  return sum(a, product(-1, b));
}

export function quotient(a: Formula, b: Formula): Formula {
  if (a === b && a !== 0) return 1;
  // A division by zero is left for the expression to report.
  return typeof b === 'number' && b !== 0 ? product(a, 1 / b) : product(a, joined([1, b], '/'));
}

export function dot(a: readonly Formula[], b: readonly Formula[]): Formula {
  return sum(...a.map((entry, i) => product(entry, b[i])));
}

export function squareRoot(a: Formula): Formula {
  return typeof a === 'number' ? Math.sqrt(a) : `sqrt(${a})`;
}

/** The cosine or the sine of an angle in degrees. */
export function trigonometric(name: 'cos' | 'sin', degrees: Formula): Formula {
  if (typeof degrees === 'string') return `${name}(radians(${degrees}))`;
  const value = Math[name]((degrees * Math.PI) / 180);
  return degrees % 90 === 0 ? Math.round(value) : value;
}

/** The entries of a symmetric matrix on and above its diagonal, row after row. */
export function upperTriangle<T>(size: number, entry: (i: number, j: number) => T): T[] {
  return Array.from({ length: size }, (_, i) => Array.from({ length: size - i }, (_, k) => entry(i, i + k))).flatMap(
    (row) => row,
  );
}

function partition(formulas: readonly Formula[]): [number[], string[]] {
  return [formulas.filter((each) => typeof each === 'number'), formulas.filter((each) => typeof each === 'string')];
}

function joined(parts: readonly Formula[], operator: string): string {
  return parts.length === 1 ? String(parts[0]) : `(${parts.join(operator)})`;
}
