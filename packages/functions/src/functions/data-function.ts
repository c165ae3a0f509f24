import { checkOptions, ComputationError, InputError } from '@mor/core';
import ndarray, { type NdArray } from 'ndarray';
import { PointProgram } from '../evaluation/point-program.js';
import {
  type Coefficient,
  type ParameterFunctional,
  SymbolicFunctional,
  toFunctional,
} from '../functionals/functional.js';
import { GenericParameterFunctional } from '../functionals/kinds.js';
import { derived, type Expression, quote } from '../language/expression.js';
import { toUfl } from '../language/printer.js';
import { describeValues, Parameters } from '../parameters/parameters.js';
import type { Mu } from '../parameters/values.js';
import { differentiate } from '../symbolic/derivative.js';
import { nodesOf, substitute } from '../symbolic/graph.js';
import { homogeneousDegree } from '../symbolic/homogeneity.js';
import { add, constant, coordinate, mul } from '../symbolic/node.js';
import {
  broadcastIndex,
  broadcastShape,
  describeShape,
  elementwise,
  fromNested,
  scalar,
  sizeOf,
  type Tensor,
} from '../symbolic/tensor.js';
import { MAX_TERMS } from '../symbolic/terms.js';
import { flattenRows, type Rows } from './points.js';
import { mergeLike, separateItems } from './separate.js';

/** No coordinate or state of a sound computation is this large. */
const DIVERGED = 1e30;

/** One term of a separated function. Its `function` has no parameters. */
export interface FunctionTerm {
  readonly function: DataFunction;
  readonly coefficient: ParameterFunctional;
}

/** The count of coordinates of a point; 1 by default. */
export interface DomainOption {
  readonly dimDomain?: number | undefined;
}

/** A number, vector or matrix at each point, which may depend on parameters. It ignores values that it does not use. */
export abstract class DataFunction {
  /** The count of numbers in one value. */
  readonly size: number;

  constructor(
    readonly dimDomain: number,
    readonly shapeRange: readonly number[],
    readonly parameters: Parameters,
  ) {
    if (![dimDomain, ...shapeRange].every((length) => Number.isInteger(length) && length > 0)) {
      throw new InputError(
        `dimDomain and shapeRange take positive whole numbers, not ${dimDomain} and [${shapeRange.join(', ')}].`,
      );
    }
    this.size = sizeOf(shapeRange);
  }

  /** The fast path. Points and values lie one after another, and `out` must not overlap `points`. */
  abstract evaluateFlat(points: Float64Array, mu?: Mu, out?: Float64Array): Float64Array;

  /** The values, of shape (n, ...shapeRange), at points of shape (n, dimDomain). */
  evaluate(points: Rows, mu?: Mu): NdArray<Float64Array> {
    const flat = flattenRows(points, this.dimDomain, 'The points');
    return ndarray(this.evaluateFlat(flat, mu), [flat.length / this.dimDomain, ...this.shapeRange]);
  }

  /** A number is added to every entry. */
  add(other: DataFunction | number): DataFunction {
    return this.plus(other, 1);
  }

  sub(other: DataFunction | number): DataFunction {
    return this.plus(other, -1);
  }

  /** The product entry by entry, with broadcasting. */
  mul(other: DataFunction | Coefficient): DataFunction {
    return other instanceof DataFunction ? new ProductFunction([this, other]) : new LincombFunction([this], [other]);
  }

  neg(): DataFunction {
    return this.mul(-1);
  }

  /** The derivative along one coordinate, of a function that has a formula. */
  derivative(axis: number): SymbolicExpressionFunction {
    checkIndex('axis', axis, this.dimDomain);
    const { shape, items } = this.formula('a derivative');
    return this.fromTensor({ shape, items: differentiate(items, coordinate(axis)) });
  }

  /** One entry of the value at a point, as it depends on the parameters. */
  at(point: ArrayLike<number>, component = 0): ParameterFunctional {
    checkIndex('component', component, this.size);
    const x = flattenRows([point], this.dimDomain, 'The points');
    const item = this.symbolic()?.items[component];
    if (!item) return new GenericParameterFunctional((mu) => this.evaluateFlat(x, mu)[component], this.parameters);
    const [value] = substitute([item], (node) => (node.op === 'coordinate' ? constant(x[node.value]) : undefined));
    return new SymbolicFunctional(derived(value, this.parameters));
  }

  /** The function as an exact sum of terms f(x) θ(μ), like terms merged. Undefined if no such form is found. */
  separate(): FunctionTerm[] | undefined {
    if (this.parameters.dimension === 0) return [{ function: this, coefficient: toFunctional(1) }];
    const tensor = this.symbolic();
    if (!tensor) return this.separateParts();
    return separateItems(tensor.items)?.map(({ items, coefficient }) => ({
      function: this.fromTensor({ shape: tensor.shape, items }),
      coefficient: new SymbolicFunctional(derived(coefficient, this.parameters)),
    }));
  }

  /** The k with f(s x) = sᵏ f(x) for all s > 0, as in a power law. Undefined if no formula shows one. */
  homogeneousDegree(): ParameterFunctional | undefined {
    const tensor = this.symbolic();
    const degree = tensor && homogeneousDegree(tensor.items);
    return degree && new SymbolicFunctional(derived(degree, this.parameters));
  }

  /** Text for FEniCS's UFL, in which `x` is the spatial coordinate and each parameter is a constant of its name. */
  toUfl(): string {
    return toUfl(this.formula('UFL text'), this.parameters);
  }

  /** The formula, where there is one. It serves this package, and its type may change. */
  symbolic(): Tensor | undefined {
    return undefined;
  }

  /** Separates a function that has no formula. */
  protected separateParts(): FunctionTerm[] | undefined {
    return undefined;
  }

  /** Checks the arguments of `evaluateFlat`, and returns the array for its result. */
  protected output(points: Float64Array, out: Float64Array | undefined): Float64Array {
    const count = points.length / this.dimDomain;
    if (!Number.isInteger(count)) {
      throw new InputError(`${points.length} numbers do not make whole points of ${this.dimDomain} coordinates.`);
    }
    if (out && out.length < count * this.size) {
      throw new InputError(`"out" has room for ${out.length} numbers, but the values take ${count * this.size}.`);
    }
    return out ?? new Float64Array(count * this.size);
  }

  /** Returns `values` if all are finite, else names `subject` and the first point at fault. */
  protected finite(subject: string, points: Float64Array, mu: Mu | undefined, values: Float64Array): Float64Array {
    const length = (points.length / this.dimDomain) * this.size;
    let at = 0;
    while (at < length && Number.isFinite(values[at])) at++;
    if (at === length) return values;
    const start = Math.floor(at / this.size) * this.dimDomain;
    const point = points.subarray(start, start + this.dimDomain);
    const setting = this.parameters.dimension > 0 ? ` for ${describeValues(this.parameters, mu)}` : '';
    const message = `${subject} gives ${values[at]} at the point (${point.join(', ')})${setting}.`;
    // Such a point is the state of a solve that has diverged, not the formula's fault.
    if (!point.every((x) => Math.abs(x) < DIVERGED))
      throw new ComputationError(`${message} The computation has diverged.`);
    throw new InputError(`${message} Change it so that it is defined there.`);
  }

  private plus(other: DataFunction | number, sign: number): DataFunction {
    const term =
      typeof other === 'number'
        ? this.fromTensor({ shape: this.shapeRange, items: Array.from({ length: this.size }, () => constant(other)) })
        : other;
    // Extending a sum keeps one that is built in a loop flat.
    if (!(this instanceof LincombFunction)) return new LincombFunction([this, term], [1, sign]);
    return new LincombFunction([...this.functions, term], [...this.coefficients, sign]);
  }

  private formula(purpose: string): Tensor {
    const tensor = this.symbolic();
    if (tensor) return tensor;
    throw new InputError(`Only a function with a formula has ${purpose}. Write it as an ExpressionFunction.`);
  }

  private fromTensor(tensor: Tensor): SymbolicExpressionFunction {
    return new SymbolicExpressionFunction(derived(tensor, this.parameters), { dimDomain: this.dimDomain });
  }
}

function checkIndex(what: string, index: number, count: number): void {
  if (Number.isInteger(index) && index >= 0 && index < count) return;
  throw new InputError(`There is no ${what} ${index}: the first is 0 and the last is ${count - 1}.`);
}

/** The function of a parsed expression. */
export class SymbolicExpressionFunction extends DataFunction {
  readonly #expression: Expression;
  readonly #values: Float64Array;
  #program: PointProgram | undefined;

  constructor(expression: Expression, options: DomainOption = {}) {
    checkOptions('SymbolicExpressionFunction', options, ['dimDomain']);
    const { dimDomain = 1 } = options;
    super(dimDomain, expression.shape, expression.parameters);
    for (const node of nodesOf(expression.items))
      if (node.op === 'coordinate') checkIndex('axis', node.value, dimDomain);
    this.#expression = expression;
    this.#values = new Float64Array(this.parameters.dimension);
  }

  evaluateFlat(points: Float64Array, mu?: Mu, out?: Float64Array): Float64Array {
    const values = this.output(points, out);
    this.#program ??= new PointProgram(this.#expression.items, this.parameters, this.dimDomain);
    if (this.#program.run(points, this.parameters.flatten(mu, this.#values), values)) return values;
    return this.finite(`The expression ${quote(this.#expression)}`, points, mu, values);
  }

  override symbolic(): Tensor {
    return this.#expression;
  }
}

/** A function made of others. Where all have formulas, it is evaluated as one formula. */
abstract class CompositeFunction extends DataFunction {
  #whole: SymbolicExpressionFunction | null | undefined;

  constructor(
    readonly functions: readonly DataFunction[],
    shape: readonly number[],
    parameters: Parameters,
  ) {
    if (functions.length === 0) throw new InputError('A sum or product needs at least one function.');
    const { dimDomain } = functions[0];
    const odd = functions.find((f) => f.dimDomain !== dimDomain);
    if (odd)
      throw new InputError(
        `Cannot combine functions of ${dimDomain} and ${odd.dimDomain} coordinates. Give them the same dimDomain.`,
      );
    super(dimDomain, shape, parameters);
  }

  evaluateFlat(points: Float64Array, mu?: Mu, out?: Float64Array): Float64Array {
    const whole = this.whole();
    if (whole) return whole.evaluateFlat(points, mu, out);
    const values = this.output(points, out);
    this.evaluateParts(points, mu, values.subarray(0, (points.length / this.dimDomain) * this.size));
    return this.finite('A combination of functions', points, mu, values);
  }

  override symbolic(): Tensor | undefined {
    return this.whole()?.symbolic();
  }

  protected abstract combine(tensors: readonly Tensor[]): Tensor | undefined;

  protected abstract evaluateParts(points: Float64Array, mu: Mu | undefined, out: Float64Array): void;

  private whole(): SymbolicExpressionFunction | null {
    if (this.#whole !== undefined) return this.#whole;
    const tensors = this.functions.map((f) => f.symbolic());
    const tensor = tensors.every((part) => part !== undefined) ? this.combine(tensors) : undefined;
    return (this.#whole = tensor
      ? new SymbolicExpressionFunction({ ...tensor, parameters: this.parameters }, { dimDomain: this.dimDomain })
      : null);
  }
}

/** A linear combination of functions of one shape. */
export class LincombFunction extends CompositeFunction {
  readonly coefficients: readonly ParameterFunctional[];

  constructor(functions: readonly DataFunction[], coefficients: readonly Coefficient[]) {
    const functionals = coefficients.map(toFunctional);
    const parameters = Parameters.merge(...[...functions, ...functionals].map((part) => part.parameters));
    super([...functions], functions[0]?.shapeRange, parameters);
    if (coefficients.length !== functions.length) {
      throw new InputError(`${functions.length} functions need as many coefficients, but got ${coefficients.length}.`);
    }
    const odd = functions.find((f) => f.shapeRange.join() !== this.shapeRange.join());
    if (odd) throw new InputError(`Cannot add ${describeShape(this.shapeRange)} and ${describeShape(odd.shapeRange)}.`);
    this.coefficients = functionals;
  }

  evaluateCoefficients(mu?: Mu): Float64Array {
    return Float64Array.from(this.coefficients, (coefficient) => coefficient.evaluate(mu));
  }

  protected combine(tensors: readonly Tensor[]): Tensor | undefined {
    const nodes = this.coefficients.map((coefficient) => coefficient.symbolic());
    if (!nodes.every((node) => node !== undefined)) return undefined;
    return tensors
      .map((tensor, k) => elementwise([scalar(nodes[k]), tensor], mul))
      .reduce((a, b) => elementwise([a, b], add));
  }

  protected evaluateParts(points: Float64Array, mu: Mu | undefined, out: Float64Array): void {
    const part = new Float64Array(out.length);
    out.fill(0);
    this.evaluateCoefficients(mu).forEach((coefficient, k) => {
      this.functions[k].evaluateFlat(points, mu, part);
      for (let i = 0; i < out.length; i++) out[i] += coefficient * part[i];
    });
  }

  protected override separateParts(): FunctionTerm[] | undefined {
    const parts = this.functions.map((f, k) =>
      f.separate()?.map((term) => ({
        function: term.function,
        coefficient: f.parameters.dimension === 0 ? this.coefficients[k] : term.coefficient.mul(this.coefficients[k]),
      })),
    );
    return parts.every((part) => part !== undefined) ? mergeLike(parts.flat()) : undefined;
  }
}

/** The product of functions, entry by entry, with broadcasting. */
export class ProductFunction extends CompositeFunction {
  constructor(functions: readonly DataFunction[]) {
    const shape = broadcastShape(functions.map((f) => f.shapeRange));
    super([...functions], shape, Parameters.merge(...functions.map((f) => f.parameters)));
  }

  protected combine(tensors: readonly Tensor[]): Tensor {
    return tensors.reduce((a, b) => elementwise([a, b], mul), fromNested(1));
  }

  protected evaluateParts(points: Float64Array, mu: Mu | undefined, out: Float64Array): void {
    out.fill(1);
    for (const f of this.functions) {
      const part = f.evaluateFlat(points, mu);
      for (let entry = 0; entry < this.size; entry++) {
        let from = broadcastIndex(f.shapeRange, this.shapeRange, entry);
        for (let to = entry; to < out.length; to += this.size, from += f.size) out[to] *= part[from];
      }
    }
  }

  protected override separateParts(): FunctionTerm[] | undefined {
    let terms = this.functions[0].separate();
    for (const f of this.functions.slice(1)) {
      const next = f.separate();
      if (!terms || !next || terms.length * next.length > MAX_TERMS) return undefined;
      terms = mergeLike(
        terms.flatMap((a) =>
          next.map((b) => ({ function: a.function.mul(b.function), coefficient: a.coefficient.mul(b.coefficient) })),
        ),
      );
    }
    return terms;
  }
}
