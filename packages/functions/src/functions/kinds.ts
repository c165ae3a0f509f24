import { checkOptions, InputError } from '@mor/core';
import { type ExpressionOptions, parseExpression } from '../language/expression.js';
import { Parameters, type ParametersLike } from '../parameters/parameters.js';
import type { Mu } from '../parameters/values.js';
import { describeShape, fromNested, type Nested } from '../symbolic/tensor.js';
import { DataFunction, type DomainOption, SymbolicExpressionFunction } from './data-function.js';

/** The same number, vector or matrix at every point. */
export class ConstantFunction extends SymbolicExpressionFunction {
  constructor(
    readonly value: Nested = 1,
    options: DomainOption = {},
  ) {
    checkOptions('ConstantFunction', options, ['dimDomain']);
    super({ ...fromNested(value), parameters: new Parameters() }, options);
  }
}

/** A function given as text, such as `'sin(pi * x[0]) * mu'`. It keeps only the parameters that it uses. */
export class ExpressionFunction extends SymbolicExpressionFunction {
  constructor(
    readonly expression: string,
    options: ExpressionOptions = {},
  ) {
    checkOptions('ExpressionFunction', options, ['dimDomain', 'parameters', 'values', 'variable', 'coordinates']);
    const { dimDomain, ...names } = options;
    const domain = { dimDomain: dimDomain ?? names.coordinates?.length ?? 1 };
    super(parseExpression(expression, { ...names, ...domain }), domain);
  }
}

interface GenericOptions extends DomainOption {
  readonly shapeRange?: readonly number[] | undefined;
  readonly parameters?: ParametersLike | undefined;
}

/** A function given as a callback for one point. The array `x` is reused from call to call. */
export class GenericFunction extends DataFunction {
  constructor(
    private readonly mapping: (x: Float64Array, mu: Mu) => Nested,
    options: GenericOptions = {},
  ) {
    checkOptions('GenericFunction', options, ['dimDomain', 'shapeRange', 'parameters']);
    const { dimDomain = 1, shapeRange = [], parameters } = options;
    super(dimDomain, [...shapeRange], new Parameters(parameters));
  }

  evaluateFlat(points: Float64Array, mu?: Mu, out?: Float64Array): Float64Array {
    const values = this.output(points, out);
    const own = this.parameters.pick(mu);
    const x = new Float64Array(this.dimDomain);
    let at = 0;
    const store = (value: Nested, axis: number): void => {
      if (typeof value === 'number' && axis === this.shapeRange.length) values[at++] = value;
      else if (typeof value === 'object' && axis < this.shapeRange.length && value?.length === this.shapeRange[axis]) {
        for (let i = 0; i < value.length; i++) store(value[i], axis + 1);
      } else {
        throw new InputError(
          `The callback must return ${describeShape(this.shapeRange)}, but does not at (${x.join(', ')}). Check "shapeRange".`,
        );
      }
    };
    for (let start = 0; start < points.length; start += x.length) {
      for (let k = 0; k < x.length; k++) x[k] = points[start + k];
      store(this.mapping(x, own), 0);
    }
    return this.finite('The callback of a function', points, mu, values);
  }
}
