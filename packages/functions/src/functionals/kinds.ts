import { checkOptions, type Complex, InputError } from '@mor/core';
import { toComplex } from '../evaluation/complex.js';
import { type ExpressionOptions, parseExpression } from '../language/expression.js';
import { ExpressionError } from '../language/tokens.js';
import { Parameters, type ParametersLike } from '../parameters/parameters.js';
import { checkNames, isComplex, type Mu } from '../parameters/values.js';
import { parameter } from '../symbolic/node.js';
import { describeShape, scalar } from '../symbolic/tensor.js';
import { type Coefficient, ParameterFunctional, SymbolicFunctional, toFunctional } from './functional.js';

/** One entry of a parameter. */
export class ProjectionParameterFunctional extends SymbolicFunctional {
  readonly index: number;

  constructor(
    readonly name: string,
    options: { readonly size?: number | undefined; readonly index?: number | undefined } = {},
  ) {
    checkOptions('ProjectionParameterFunctional', options, ['size', 'index']);
    const { size = 1, index } = options;
    super({ ...scalar(parameter(name, index ?? 0)), parameters: new Parameters({ [name]: size }) });
    if (index === undefined && size > 1)
      throw new InputError(`Parameter "${name}" has ${size} entries. Choose one with "index".`);
    this.index = index ?? 0;
    this.parameters.checkEntry(name, this.index);
  }
}

/** A functional given as text, such as `'min(diffusion)'`. It keeps only the parameters that it uses. */
export class ExpressionParameterFunctional extends SymbolicFunctional {
  constructor(
    readonly expression: string,
    parameters: ParametersLike = {},
    options: Pick<ExpressionOptions, 'values'> = {},
  ) {
    checkOptions('ExpressionParameterFunctional', options, ['values']);
    const { values } = options;
    const parsed = parseExpression(expression, { parameters, values });
    if (parsed.items.length !== 1) {
      const reason = `Expected one number, but this is ${describeShape(parsed.shape)}. Pick an entry with [0], or use min, max or sum.`;
      throw new ExpressionError(reason, expression, 0);
    }
    super(parsed);
  }
}

/** For each parameter, the derivative by each of its entries. */
type Derivatives = Readonly<Record<string, readonly (Coefficient | ((mu: Mu) => number | Complex))[]>>;

/** A functional given as a callback, which gets the values of its own parameters. */
export class GenericParameterFunctional extends ParameterFunctional {
  private readonly derivatives: Derivatives;

  constructor(
    private readonly mapping: (mu: Mu) => number | Complex,
    parameters: ParametersLike,
    options: { readonly derivatives?: Derivatives | undefined } = {},
  ) {
    checkOptions('GenericParameterFunctional', options, ['derivatives']);
    const { derivatives = {} } = options;
    super(new Parameters(parameters));
    checkNames(Object.keys(derivatives), this.parameters.names);
    this.derivatives = derivatives;
  }

  evaluate(mu?: Mu): number {
    return this.real(this.evaluateComplex(mu), mu);
  }

  override evaluateComplex(mu?: Mu): Complex {
    const value = this.mapping(this.parameters.pick(mu));
    if (typeof value !== 'number' && !isComplex(value)) {
      throw new InputError(`The callback of a functional must return a number, not a value of type ${typeof value}.`);
    }
    return this.finite(toComplex(value), mu);
  }

  protected override derivative(name: string, index: number): ParameterFunctional {
    const given = this.derivatives[name]?.[index];
    if (given === undefined) return super.derivative(name, index);
    return typeof given === 'function' ? new GenericParameterFunctional(given, this.parameters) : toFunctional(given);
  }
}
