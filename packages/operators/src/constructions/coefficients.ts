import type { Complex } from '@mor/core';
import {
  type Coefficient,
  ConstantParameterFunctional,
  type Mu,
  ParameterFunctional,
  Parameters,
  toFunctional,
} from '@mor/functions';
import { valuesOf } from '../interface/mu.js';
import type { Weights } from '../matrix/sum.js';

type Compiled = (flat: Float64Array) => number;

/** The coefficients of a sum. Real formulas at real parameter values, the usual case, run compiled. */
export class CoefficientList {
  private readonly parameters: Parameters;
  /** Null if some coefficient may be complex. */
  private compiled: Compiled[] | null | undefined;

  constructor(private readonly coefficients: readonly Coefficient[]) {
    // Making a functional of a constant refuses one that is not finite.
    for (const coefficient of coefficients) if (!Number.isFinite(coefficient)) toFunctional(coefficient);
    this.parameters = Parameters.merge(...parametersOf(coefficients));
  }

  /** The values at `mu`, with an imaginary part only if it is not zero. */
  evaluate(mu: Mu | undefined): Weights {
    const { coefficients, parameters } = this;
    const re = new Float64Array(coefficients.length);
    if (this.compiled === undefined) this.compiled = this.compile();
    const flat = this.compiled && valuesOf(parameters, mu);
    if (this.compiled && flat?.length === parameters.dimension) {
      for (let k = 0; k < re.length; k++) re[k] = this.compiled[k](flat);
      return { re };
    }
    const im = new Float64Array(coefficients.length);
    coefficients.forEach((coefficient, k) => {
      ({ re: re[k], im: im[k] } = toFunctional(coefficient).evaluateComplex(mu));
    });
    return im.some((value) => value !== 0) ? { re, im } : { re };
  }

  /** The values at `mu`, one by one. */
  values(mu: Mu | undefined): (number | Complex)[] {
    const { re, im } = this.evaluate(mu);
    return Array.from(re, (value, k) => (im?.[k] ? { re: value, im: im[k] } : value));
  }

  private compile(): Compiled[] | null {
    const compiled: Compiled[] = [];
    for (const coefficient of this.coefficients) {
      if (typeof coefficient === 'number') compiled.push(() => coefficient);
      else if (coefficient instanceof ConstantParameterFunctional && typeof coefficient.value === 'number') {
        compiled.push(() => coefficient.evaluate());
      } else if (!(coefficient instanceof ParameterFunctional) || coefficient.toExpression() === undefined) return null;
      else compiled.push(coefficient.compile(this.parameters));
    }
    return compiled;
  }
}

/** The parameters of those coefficients that have any. */
export function parametersOf(coefficients: readonly Coefficient[]): Parameters[] {
  return coefficients.flatMap((coefficient) =>
    coefficient instanceof ParameterFunctional ? [coefficient.parameters] : [],
  );
}

/** The product, which is one of the factors itself if the other is 1. */
export function multiply(a: Coefficient, b: Coefficient): ParameterFunctional {
  if (a === 1) return toFunctional(b);
  return b === 1 ? toFunctional(a) : toFunctional(a).mul(b);
}

/** The derivative by one entry of a parameter, or undefined if the coefficient does not use that parameter. */
export function derivative(coefficient: Coefficient, name: string, index: number): ParameterFunctional | undefined {
  const depends = coefficient instanceof ParameterFunctional && coefficient.parameters.has(name);
  return depends ? coefficient.dMu(name, index) : undefined;
}

/** The complex conjugate of a value. */
export function conjugateValue(value: number | Complex): number | Complex {
  return typeof value === 'number' ? value : { re: value.re, im: -value.im };
}

/** The complex conjugate. Even a real formula needs it, since parameter values may be complex. */
export function conjugate(coefficient: Coefficient): Coefficient {
  if (coefficient instanceof ConjugateFunctional) return coefficient.original;
  return coefficient instanceof ParameterFunctional
    ? new ConjugateFunctional(coefficient)
    : conjugateValue(coefficient);
}

class ConjugateFunctional extends ParameterFunctional {
  constructor(readonly original: ParameterFunctional) {
    super(original.parameters);
  }

  evaluate(mu?: Mu): number {
    return this.original.evaluate(mu);
  }

  override evaluateComplex(mu?: Mu): Complex {
    const { re, im } = this.original.evaluateComplex(mu);
    return { re, im: -im };
  }

  override dMu(name: string, index = 0): ParameterFunctional {
    return new ConjugateFunctional(this.original.dMu(name, index));
  }

  /** A real formula is its own conjugate. */
  override symbolic(): ReturnType<ParameterFunctional['symbolic']> {
    return this.original.symbolic();
  }
}
