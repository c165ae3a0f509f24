/** NumPy's functions of one number. */
export const UNARY = {
  negative: (a: number) => -a,
  abs: Math.abs,
  sign: Math.sign,
  floor: Math.floor,
  ceil: Math.ceil,
  sqrt: Math.sqrt,
  cbrt: Math.cbrt,
  exp: Math.exp,
  expm1: Math.expm1,
  log: Math.log,
  log2: Math.log2,
  log10: Math.log10,
  log1p: Math.log1p,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  arcsin: Math.asin,
  arccos: Math.acos,
  arctan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  arcsinh: Math.asinh,
  arccosh: Math.acosh,
  arctanh: Math.atanh,
};

/** Python's operators and NumPy's functions of two numbers. `>` and `>=` are written by swapping sides. */
export const BINARY = {
  '+': (a: number, b: number) => a + b,
  '-': (a: number, b: number) => a - b,
  '*': (a: number, b: number) => a * b,
  '/': (a: number, b: number) => a / b,
  '%': modulo,
  // Not floor(a / b): the quotient can round up to a whole number, as in 1 // 0.1.
  '//': (a: number, b: number) => Math.round((a - modulo(a, b)) / b),
  '**': Math.pow,
  '<': (a: number, b: number) => +(a < b),
  '<=': (a: number, b: number) => +(a <= b),
  '==': (a: number, b: number) => +(a === b),
  '!=': (a: number, b: number) => +(a !== b),
  minimum: Math.min,
  maximum: Math.max,
  arctan2: Math.atan2,
};

/** The name of an operation on one number. */
export type UnaryOp = keyof typeof UNARY;

/** The name of an operation on two numbers. */
export type BinaryOp = keyof typeof BINARY;

/** Tells the two kinds of operation apart. */
export function isUnary(op: string): op is UnaryOp {
  return Object.hasOwn(UNARY, op);
}

/** Whether an operation gives 1 or 0. */
export function isComparison(op: string): boolean {
  return op === '<' || op === '<=' || op === '==' || op === '!=';
}

/** The remainder with the sign of the divisor. */
function modulo(a: number, b: number): number {
  const remainder = a % b;
  return remainder !== 0 && remainder < 0 !== b < 0 ? remainder + b : remainder;
}

/** The function that a name stands for. One of a single number ignores `b`. */
export function operationOf(op: string): (a: number, b: number) => number {
  return isUnary(op) ? UNARY[op] : BINARY[op as BinaryOp];
}
