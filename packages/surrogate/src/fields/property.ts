import { InputError } from '@mor/core';
import { ExpressionError, ExpressionFunction, ExpressionParameterFunctional, type Parameters } from '@mor/functions';

/** What lets a formula jump. */
const STEP = /[<>%=]|\/\/|\b(?:if|where|sign|floor|floor_divide|ceil|round|trunc|mod|heaviside)\b/;

/** A material constant as a function of position and of the flat parameter values. */
export interface Property {
  /** Whether it is the same everywhere. */
  readonly uniform: boolean;
  /** Whether it depends on a parameter. */
  readonly parametric: boolean;
  /** What a change in it is measured against: its own size, the number 1, or the span of its values. */
  readonly kind: 'modulus' | 'ratio' | 'signed';
  /** Whether the gradient of the solution may jump with it, as it does at a steep change of a modulus too. */
  readonly mayJump: boolean;
  /** Fills `out` with its values at points of three coordinates each. */
  evaluate(points: Float64Array, mu: Float64Array, out: Float64Array): void;
}

export function parseProperty(text: string, parameters: Parameters, kind: Property['kind']): Property {
  try {
    const functional = new ExpressionParameterFunctional(text, parameters);
    const value = functional.compile(parameters);
    return {
      uniform: true,
      parametric: functional.parameters.dimension > 0,
      kind,
      mayJump: false,
      evaluate: (_points, mu, out) => out.fill(value(mu)),
    };
  } catch (error) {
    // It may use coordinates. If it is wrong in another way, the second parse says so.
    if (!(error instanceof ExpressionError)) throw error;
  }
  const field = new ExpressionFunction(text, { dimDomain: 3, parameters, coordinates: ['x', 'y', 'z'] });
  if (field.shapeRange.length > 0) throw new InputError(`The material constant "${text}" must be a scalar.`);
  return {
    uniform: false,
    parametric: field.parameters.dimension > 0,
    kind,
    mayJump: kind !== 'signed' || STEP.test(text),
    evaluate: (points, mu, out) => field.evaluateFlat(points, parameters.unflatten(mu), out),
  };
}

/** The values of some properties at one point after another. */
export class PropertyValues {
  /** At the point of the latest `moveTo`. */
  readonly values: Float64Array;
  private readonly varying: { index: number; all: Float64Array }[] = [];

  constructor(properties: readonly Property[], points: Float64Array, mu: Float64Array) {
    this.values = new Float64Array(properties.length);
    properties.forEach((property, index) => {
      if (property.uniform) return property.evaluate(points, mu, this.values.subarray(index, index + 1));
      const all = new Float64Array(points.length / 3);
      property.evaluate(points, mu, all);
      this.varying.push({ index, all });
    });
  }

  moveTo(point: number): Float64Array {
    const { values, varying } = this;
    for (let k = 0; k < varying.length; k++) values[varying[k].index] = varying[k].all[point];
    return values;
  }
}
