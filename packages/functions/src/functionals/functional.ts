import { type Complex, InputError } from '@mor/core';
import { evaluateComplex, plus, times, toComplex } from '../evaluation/complex.js';
import { ScalarProgram } from '../evaluation/scalar-program.js';
import { derived, type Expression, quote } from '../language/expression.js';
import { toText } from '../language/printer.js';
import { describeValues, Parameters } from '../parameters/parameters.js';
import { entriesOf, isComplex, type Mu } from '../parameters/values.js';
import { differentiate } from '../symbolic/derivative.js';
import { Interner } from '../symbolic/graph.js';
import { constant, mul, type Node, parameter, product, sum } from '../symbolic/node.js';
import { scalar } from '../symbolic/tensor.js';

/** A fixed number, or one that depends on parameters. */
export type Coefficient = number | Complex | ParameterFunctional;

/** Evaluates a functional at flat parameter values. */
export type CompiledFunctional = (flat: Float64Array) => number;

/** A number that depends on parameters. It ignores values that it does not use. */
export abstract class ParameterFunctional {
  constructor(readonly parameters: Parameters) {}

  /** The value, which must be real and finite. */
  abstract evaluate(mu?: Mu): number;

  evaluateComplex(mu?: Mu): Complex {
    return toComplex(this.evaluate(mu));
  }

  /** The derivative by one entry of a parameter. */
  dMu(name: string, index = 0): ParameterFunctional {
    if (!this.parameters.has(name)) return new ConstantParameterFunctional(0);
    this.parameters.checkEntry(name, index);
    return this.derivative(name, index);
  }

  add(other: Coefficient): ParameterFunctional {
    // Extending a sum keeps one that is built in a loop flat.
    if (!(this instanceof LincombParameterFunctional)) return new LincombParameterFunctional([this, other], [1, 1]);
    return new LincombParameterFunctional([...this.functionals, other], [...this.coefficients, 1]);
  }

  sub(other: Coefficient): ParameterFunctional {
    return this.add(toFunctional(other).neg());
  }

  mul(other: Coefficient): ParameterFunctional {
    return new ProductParameterFunctional(
      [this, other].flatMap<Coefficient>((f) => (f instanceof ProductParameterFunctional ? f.factors : [f])),
    );
  }

  neg(): ParameterFunctional {
    return this.mul(-1);
  }

  /** Text that parses back to the same values. Undefined for callbacks, complex numbers and texts beyond the limits. */
  toExpression(): string | undefined {
    const node = this.symbolic();
    return node && toText(scalar(node), this.parameters);
  }

  /** The fast path: a function of `parameters.flatten(mu)` that does not check its argument. */
  compile(parameters: Parameters): CompiledFunctional {
    for (const name of this.parameters.names) parameters.offset(name);
    Parameters.merge(this.parameters, parameters);
    const node = this.symbolic();
    if (!node) return (flat) => this.evaluate(parameters.unflatten(flat));
    const program = new ScalarProgram(new Interner().intern([node]), parameters);
    const [registers, result] = [program.registers, program.results[0]];
    return (flat) => {
      program.run(flat);
      const value = registers[result];
      return Number.isFinite(value) ? value : this.refuse(value, parameters.unflatten(flat));
    };
  }

  /** The real formula, where there is one. It serves this package, and its type may change. */
  symbolic(): Node | undefined {
    return undefined;
  }

  /** The derivative by an entry that exists. */
  protected derivative(name: string, index: number): ParameterFunctional {
    const node = this.symbolic();
    if (node) return new SymbolicFunctional(derived(differentiate([node], parameter(name, index))[0], this.parameters));
    throw new InputError(
      `This functional has no derivative by "${name}". Give a GenericParameterFunctional its "derivatives".`,
    );
  }

  /** Names the functional in a message. */
  protected describe(): string {
    const node = this.symbolic();
    return node ? `The expression ${quote(derived(node, this.parameters))}` : 'A parameter functional';
  }

  /** The value, if it is real and finite. */
  protected real(value: number | Complex, mu: Mu | undefined): number {
    const { re, im } = this.finite(toComplex(value), mu);
    if (im === 0) return re;
    throw new InputError(
      `${this.describe()} is complex where a real number is needed. Use the method whose name ends in "Complex".`,
    );
  }

  /** The value, if it is finite. */
  protected finite(value: Complex, mu: Mu | undefined): Complex {
    return Number.isFinite(value.re) && Number.isFinite(value.im) ? value : this.refuse(value.re + value.im, mu);
  }

  private refuse(value: number, mu: Mu | undefined): never {
    const place = this.parameters.dimension > 0 ? ` for ${describeValues(this.parameters, mu)}` : '';
    throw new InputError(
      `${this.describe()} gives ${value}${place}. Change it, or keep the parameters where it is defined.`,
    );
  }
}

/** `compile` for an expression whose value may be infinite or NaN. */
export function compileUnchecked(functional: SymbolicFunctional, parameters: Parameters): CompiledFunctional {
  const program = new ScalarProgram(new Interner().intern([functional.symbolic()]), parameters);
  return (flat) => {
    program.run(flat);
    return program.registers[program.results[0]];
  };
}

/** Accepts a number in place of a functional. */
export function toFunctional(coefficient: Coefficient): ParameterFunctional {
  return coefficient instanceof ParameterFunctional ? coefficient : new ConstantParameterFunctional(coefficient);
}

function describeMisfit(value: unknown): string {
  if (typeof value === 'function') return 'a callback. Wrap it in a GenericParameterFunctional';
  if (typeof value === 'string') return `"${value}". Wrap it in an ExpressionParameterFunctional`;
  return typeof value === 'number' ? String(value) : JSON.stringify(value);
}

/** A fixed number. */
export class ConstantParameterFunctional extends ParameterFunctional {
  constructor(readonly value: number | Complex) {
    super(new Parameters());
    if (!(isComplex(value) ? [value.re, value.im] : [value]).every(Number.isFinite)) {
      throw new InputError(
        `A coefficient must be a finite number or a ParameterFunctional, not ${describeMisfit(value)}.`,
      );
    }
  }

  evaluate(_mu?: Mu): number {
    return typeof this.value === 'number' ? this.value : this.real(this.value, undefined);
  }

  override evaluateComplex(_mu?: Mu): Complex {
    return toComplex(this.value);
  }

  override symbolic(): Node | undefined {
    const { re, im } = toComplex(this.value);
    return im === 0 ? constant(re) : undefined;
  }
}

/** The functional of a scalar expression. */
export class SymbolicFunctional extends ParameterFunctional {
  readonly #expression: Expression;
  readonly #flat: Float64Array;
  #compiled: CompiledFunctional | undefined;

  constructor(expression: Expression) {
    super(expression.parameters);
    this.#expression = expression;
    this.#flat = new Float64Array(this.parameters.dimension);
  }

  evaluate(mu?: Mu): number {
    this.#compiled ??= this.compile(this.parameters);
    return this.#compiled(this.parameters.flatten(mu, this.#flat));
  }

  override evaluateComplex(mu?: Mu): Complex {
    const { names, sizes } = this.parameters;
    const entries = names.map((name) => entriesOf(mu, name, sizes[name]));
    if (!entries.some((list) => Array.prototype.some.call(list, isComplex))) return toComplex(this.evaluate(mu));
    return this.finite(
      evaluateComplex(this.symbolic(), (name, index) => entries[names.indexOf(name)][index]),
      mu,
    );
  }

  override symbolic(): Node {
    return this.#expression.items[0];
  }

  protected override describe(): string {
    return `The expression ${quote(this.#expression)}`;
  }
}

/** A product of numbers and functionals. */
export class ProductParameterFunctional extends ParameterFunctional {
  readonly factors: readonly ParameterFunctional[];

  constructor(factors: readonly Coefficient[]) {
    const functionals = factors.map(toFunctional);
    super(Parameters.merge(...functionals.map((f) => f.parameters)));
    this.factors = functionals;
  }

  evaluate(mu?: Mu): number {
    return this.real(this.evaluateComplex(mu), mu);
  }

  override evaluateComplex(mu?: Mu): Complex {
    return this.finite(
      this.factors.reduce((value, f) => times(value, f.evaluateComplex(mu)), toComplex(1)),
      mu,
    );
  }

  override symbolic(): Node | undefined {
    const nodes = this.factors.map((f) => f.symbolic());
    return nodes.every((node) => node !== undefined) ? product(nodes) : undefined;
  }

  /** A factor may have a text and a fast path of its own, though it is no formula. */
  override toExpression(): string | undefined {
    if (this.symbolic()) return super.toExpression();
    const texts = this.factors.map((f) => f.toExpression());
    return texts.includes(undefined) ? undefined : texts.map((text) => `(${text})`).join(' * ');
  }

  override compile(parameters: Parameters): CompiledFunctional {
    if (this.symbolic() || this.toExpression() === undefined) return super.compile(parameters);
    const factors = this.factors.map((f) => f.compile(parameters));
    return (flat) => factors.reduce((value, factor) => value * factor(flat), 1);
  }

  protected override derivative(name: string, index: number): ParameterFunctional {
    const terms = this.factors.flatMap((f, k) =>
      f.parameters.has(name) ? [new ProductParameterFunctional(this.factors.with(k, f.dMu(name, index)))] : [],
    );
    return new LincombParameterFunctional(
      terms,
      terms.map(() => 1),
    );
  }
}

/** A linear combination of functionals. */
export class LincombParameterFunctional extends ParameterFunctional {
  readonly functionals: readonly ParameterFunctional[];
  readonly coefficients: readonly (number | Complex)[];

  constructor(functionals: readonly Coefficient[], coefficients: readonly (number | Complex)[]) {
    const parts = functionals.map(toFunctional);
    super(Parameters.merge(...parts.map((f) => f.parameters)));
    if (coefficients.length !== parts.length) {
      throw new InputError(`${parts.length} functionals need as many coefficients, but got ${coefficients.length}.`);
    }
    this.functionals = parts;
    this.coefficients = coefficients.map((c) => new ConstantParameterFunctional(c).value);
  }

  evaluate(mu?: Mu): number {
    return this.real(this.evaluateComplex(mu), mu);
  }

  override evaluateComplex(mu?: Mu): Complex {
    const terms = this.functionals.map((f, k) => times(toComplex(this.coefficients[k]), f.evaluateComplex(mu)));
    return this.finite(terms.reduce(plus, toComplex(0)), mu);
  }

  override symbolic(): Node | undefined {
    const terms = this.functionals.map((f, k) => {
      const [node, { re, im }] = [f.symbolic(), toComplex(this.coefficients[k])];
      return node && im === 0 ? mul(constant(re), node) : undefined;
    });
    return terms.every((term) => term !== undefined) ? sum(terms) : undefined;
  }

  protected override derivative(name: string, index: number): ParameterFunctional {
    return new LincombParameterFunctional(
      this.functionals.map((f) => f.dMu(name, index)),
      this.coefficients,
    );
  }
}
