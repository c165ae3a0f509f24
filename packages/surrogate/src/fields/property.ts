import { InputError } from '@mor/core';
import { ExpressionError, ExpressionFunction, ExpressionParameterFunctional, type Parameters } from '@mor/functions';
import { usesName } from '@mor/functions/internal';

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

/** Whether a value is an expression of the temperature `u`, which it is not if a parameter has that name. */
export function isOfTemperature(value: unknown, parameters: Parameters): value is string {
  return typeof value === 'string' && !parameters.has('u') && usesName(value, 'u');
}

/** Whether a formula may jump. */
export function hasStep(text: string): boolean {
  return STEP.test(text);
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

/** The values of some properties at fixed points, one point after another. */
export class PropertyValues {
  /** At the point of the latest `moveTo`. */
  readonly values: Float64Array;
  /** Where each property is evaluated to. */
  private readonly targets: Float64Array[];
  private readonly varying: number[];
  private latest: Float64Array | undefined;

  constructor(
    private readonly properties: readonly Property[],
    private readonly points: Float64Array,
  ) {
    this.values = new Float64Array(properties.length);
    this.targets = properties.map(({ uniform }, k) =>
      uniform ? this.values.subarray(k, k + 1) : new Float64Array(points.length / 3),
    );
    this.varying = [...properties.keys()].filter((k) => !properties[k].uniform);
  }

  /** Evaluates what other parameter values change. */
  update(mu: Float64Array): this {
    const { latest, properties } = this;
    if (latest?.every((value, i) => value === mu[i])) return this;
    // If a formula throws, what it has half written must not pass for a result.
    this.latest = undefined;
    for (let k = 0; k < properties.length; k++)
      if (!latest || properties[k].parametric) properties[k].evaluate(this.points, mu, this.targets[k]);
    this.latest = latest ?? new Float64Array(mu.length);
    this.latest.set(mu);
    return this;
  }

  moveTo(point: number): Float64Array {
    const { values, targets, varying } = this;
    for (let k = 0; k < varying.length; k++) values[varying[k]] = targets[varying[k]][point];
    return values;
  }
}
