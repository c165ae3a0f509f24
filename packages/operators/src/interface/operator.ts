import { checkOptions, type Complex, InputError, type ProgressOption } from '@mor/core';
import {
  type Coefficient,
  ConstantParameterFunctional,
  type Mu,
  type ParameterFunctional,
  Parameters,
} from '@mor/functions';
import { CsrMatrix, identity, type Matrix, type MatrixData } from '@mor/linalg';
import { NdVectorSpace, type VectorArray, type VectorSpace } from '@mor/vectorarrays';
import { entriesOf, probeMatrix, transposed } from '../matrix/data.js';
import type { MatrixOperator } from '../matrix/matrix-operator.js';
import { NoJacobianError } from '../solvers/errors.js';
import { solveMatrixFree } from '../solvers/matrix-free.js';
import { checkSolver, type Solver } from '../solvers/solver.js';
import { derived } from './derived.js';
import { LastResult } from './mu.js';
import type { PointwiseForm } from './pointwise.js';

/** What every operator can be given. */
export interface OperatorOptions {
  /** What messages call the operator. */
  readonly name?: string | undefined;
  /** How `applyInverse` solves. By default a direct method is chosen from the matrix. */
  readonly solver?: Solver | undefined;
}

/** What a subclass of `Operator` says about itself. */
export interface OperatorTraits extends OperatorOptions {
  readonly source: VectorSpace;
  readonly range: VectorSpace;
  readonly linear: boolean;
  /** Default: none. */
  readonly parameters?: Parameters | undefined;
}

/** Options of `applyInverse` and `applyInverseAdjoint`. */
export interface InverseOptions extends ProgressOption {
  /** Where Newton's method starts: one vector, or one for each right-hand side. Linear operators ignore it. */
  readonly initialGuess?: VectorArray | undefined;
  /** Minimise the Euclidean norm of the residual, which also works for singular and rectangular operators. */
  readonly leastSquares?: boolean | undefined;
}

/** One term of Σ coefficient(μ) operator. The operator has no parameters. */
export interface AffineTerm {
  readonly operator: Operator;
  readonly coefficient: ParameterFunctional;
}

/** Some entries of an operator's result: `operator` maps the entries `sourceDofs` of the argument to them. */
export interface Restriction {
  readonly operator: Operator;
  readonly sourceDofs: Int32Array;
}

/** A linear operator with no matrix of its own is probed and factorised up to this dimension. */
const MAX_PROBED_DIMENSION = 512;
const NO_PARAMETERS = new Parameters();

/**
 * An immutable map from `source` to `range` that may depend on parameters. It ignores parameters that it does not use.
 *
 * A subclass must give `apply`. It gains the most by also giving `explicitMatrix` if it is linear, and `jacobian`
 * and `restricted` if it is not. Methods never change their arguments, and return arrays that the caller may change.
 */
export abstract class Operator {
  readonly source: VectorSpace;
  readonly range: VectorSpace;
  readonly linear: boolean;
  readonly parameters: Parameters;
  readonly name: string;
  readonly solver: Solver | undefined;
  #assembled: LastResult<Operator> | undefined;
  #probed: LastResult<MatrixOperator> | undefined;

  constructor({ source, range, linear, parameters, name, solver }: OperatorTraits) {
    if (solver !== undefined) checkSolver(solver);
    this.source = source;
    this.range = range;
    this.linear = linear;
    this.parameters = parameters ?? NO_PARAMETERS;
    this.name = name ?? new.target.name;
    this.solver = solver;
  }

  /** Applies the operator to each vector of `U`. */
  abstract apply(U: VectorArray, mu?: Mu): VectorArray;

  /** Whether the operator depends on any parameter. */
  get parametric(): boolean {
    return this.parameters.dimension > 0;
  }

  /** The adjoint with respect to the Euclidean products. */
  get H(): Operator {
    return new derived.AdjointOperator(this);
  }

  /** The same operator with another name or solver. */
  with(changes: OperatorOptions): Operator {
    checkOptions('with', changes, ['name', 'solver']);
    return new derived.ProxyOperator(this, { name: this.name, ...changes });
  }

  /** The sum of two operators. */
  add(other: Operator): Operator {
    return new derived.LincombOperator([this, other], [1, 1]);
  }

  /** The difference of two operators. */
  sub(other: Operator): Operator {
    return new derived.LincombOperator([this, other], [1, -1]);
  }

  /** A multiple of this operator or, given an operator, this one applied after it. */
  mul(factor: Coefficient | Operator): Operator {
    return factor instanceof Operator
      ? new derived.ConcatenationOperator([this, factor])
      : new derived.LincombOperator([this], [factor]);
  }

  /** The operator as a form: Vᴴ A(U), in shape (V.length, U.length). */
  apply2(V: VectorArray, U: VectorArray, mu?: Mu): Matrix {
    return V.inner(this.apply(U, mu));
  }

  /** Both parts of `apply2`. */
  apply2Complex(V: VectorArray, U: VectorArray, mu?: Mu): Complex<Matrix> {
    return V.innerComplex(this.apply(U, mu));
  }

  /** The diagonal of `apply2`. */
  pairwiseApply2(V: VectorArray, U: VectorArray, mu?: Mu): Float64Array {
    return V.pairwiseInner(this.apply(U, mu));
  }

  /** Both parts of `pairwiseApply2`. */
  pairwiseApply2Complex(V: VectorArray, U: VectorArray, mu?: Mu): Complex<Float64Array> {
    return V.pairwiseInnerComplex(this.apply(U, mu));
  }

  /** Applies the conjugate transpose of a linear operator. */
  applyAdjoint(V: VectorArray, mu?: Mu): VectorArray {
    this.requireLinear('an adjoint');
    const matrix = this.#asMatrix(mu, true);
    if (matrix) return matrix.applyAdjoint(V);
    throw new InputError(`${this.name} cannot apply its adjoint. Give it applyAdjoint or explicitMatrix.`);
  }

  /** Solves A(u) = v for each vector of `V`, by Newton's method if A is not linear. Throws an `InversionError` if it cannot. */
  applyInverse(V: VectorArray, mu?: Mu, options: InverseOptions = {}): VectorArray {
    this.checkInverseOptions(options);
    this.range.check(V, 'The right-hand side');
    if (this.linear) {
      const matrix = this.#asMatrix(mu, typeof this.solver !== 'object');
      return matrix ? matrix.applyInverse(V, mu, options) : solveMatrixFree(this, V, mu, options);
    }
    const { initialGuess: guesses, leastSquares, onProgress } = options;
    if (guesses && guesses.length !== 1 && guesses.length !== V.length) {
      throw new InputError(`Got ${guesses.length} initial guesses for ${V.length} right-hand sides.`);
    }
    const solutions = this.source.empty({ reserve: V.length });
    for (let k = 0; k < V.length; k++) {
      const initialGuess = guesses?.at(guesses.length === 1 ? 0 : k);
      solutions.append(derived.newton(this, V.at(k), { mu, initialGuess, leastSquares, onProgress }).solution);
    }
    return solutions;
  }

  /** Solves Aᴴ v = u for each vector of `U`. */
  applyInverseAdjoint(U: VectorArray, mu?: Mu, options: InverseOptions = {}): VectorArray {
    this.checkInverseOptions(options);
    this.requireLinear('an adjoint');
    this.source.check(U, 'The right-hand side');
    const matrix = this.#asMatrix(mu, typeof this.solver !== 'object');
    if (matrix) return matrix.applyInverseAdjoint(U, mu, options);
    return solveMatrixFree(new derived.AdjointOperator(this, { name: this.name, solver: this.solver }), U, mu, options);
  }

  /** The columns of a linear operator with a small source. */
  asRangeArray(mu?: Mu): VectorArray {
    this.requireLinear('columns');
    return this.apply(this.source.fromNdarray(identity(this.source.dim), { copy: false }), mu);
  }

  /** For a linear operator with a small range, the vectors whose inner products with u are the entries of A u. */
  asSourceArray(mu?: Mu): VectorArray {
    this.requireLinear('rows');
    return this.applyAdjoint(this.range.fromNdarray(identity(this.range.dim), { copy: false }), mu);
  }

  /** The one vector that stands for an operator with a single column, or for a functional. */
  asVector(mu?: Mu): VectorArray {
    if (this.source.dim === 1) return this.asRangeArray(mu);
    if (this.range.dim === 1) return this.asSourceArray(mu);
    throw new InputError(
      `${this.name} is ${this.range.dim} × ${this.source.dim}, so it is neither a vector nor a functional.`,
    );
  }

  /**
   * The operator at `mu`, with no parameters left: a `MatrixOperator` if it has a matrix.
   * The latest result is kept, so solves at equal parameter values share one factorisation.
   */
  assemble(mu?: Mu): Operator {
    return (this.#assembled ??= new LastResult(this.parameters)).get(mu, () => this.assembleAnew(mu));
  }

  /** The derivative at the single vector `U`, as a linear operator with no parameters. */
  jacobian(U: VectorArray, mu?: Mu): Operator {
    this.checkPoint(U);
    if (this.linear) return this.assemble(mu);
    throw new NoJacobianError(`${this.name} is not linear and has no Jacobian. Give it a jacobian method.`);
  }

  /** The derivative by one entry of a parameter. */
  dMu(name: string, index = 0): Operator {
    if (!this.parameters.has(name)) return new derived.ZeroOperator(this.range, this.source);
    const terms = this.affineTerms();
    if (!terms) throw new InputError(`${this.name} cannot be differentiated by "${name}". Give it a dMu method.`);
    return new derived.LincombOperator(
      terms.map((term) => term.operator),
      terms.map((term) => term.coefficient.dMu(name, index)),
    );
  }

  /** @internal The entries `dofs` of the result in a form that a model file can hold, if there is one. */
  pointwise?(dofs: Int32Array): PointwiseForm | undefined;

  /** The entries `dofs` of the result, from as few entries of the argument as the operator can manage. */
  restricted(dofs: ArrayLike<number>): Restriction {
    const matrix = this.parametric ? undefined : this.#asMatrix(undefined, false);
    if (matrix) return matrix.restricted(dofs);
    const all = new derived.MatrixOperator(CsrMatrix.identity(this.source.dim), { range: this.source });
    return {
      operator: new derived.ConcatenationOperator([
        new derived.ComponentProjectionOperator(dofs, this.range),
        this,
        all,
      ]),
      sourceDofs: new Int32Array(this.source.dim).map((_, dof) => dof),
    };
  }

  /** True only if A = Aᴴ is certain. */
  isHermitian(): boolean {
    return false;
  }

  /** To override: the matrix at `mu`, if it is known without applying the operator. The caller only reads it. */
  explicitMatrix(_mu?: Mu): MatrixData | undefined {
    return undefined;
  }

  /** To override: the operator as Σ θ(μ) A, if it has that form. */
  affineTerms(): AffineTerm[] | undefined {
    return this.parametric ? undefined : [{ operator: this, coefficient: new ConstantParameterFunctional(1) }];
  }

  /**
   * To override where operators can be summed but have no explicit matrix: Σ coefficient × operator as one operator.
   * `LincombOperator` assembles its terms, and asks each in turn until one answers.
   */
  assembleLincomb(_operators: readonly Operator[], _coefficients: readonly (number | Complex)[]): Operator | undefined {
    return undefined;
  }

  /** To override: this kind's rule for `project`, which has checked the bases and gives at least one. */
  project(rangeBasis: VectorArray | undefined, sourceBasis: VectorArray | undefined): Operator {
    if (this.linear && !this.parametric) return this.#projectNow(rangeBasis, sourceBasis);
    const terms = this.parametric ? this.affineTerms() : undefined;
    if (!terms) return new derived.ProjectedOperator(this, rangeBasis, sourceBasis, { name: this.name });
    return new derived.LincombOperator(
      terms.map((term) => term.operator.project(rangeBasis, sourceBasis)),
      terms.map((term) => term.coefficient),
      { name: this.name },
    );
  }

  /** To override: what `assemble` returns when `mu` has changed. */
  protected assembleAnew(mu: Mu | undefined): Operator {
    const data = this.explicitMatrix(mu);
    if (data) return this.#withMatrix(data);
    return this.parametric ? new derived.FixedParameterOperator(this, mu) : this;
  }

  /** Throws unless the operator is linear, which it must be to have `what`. */
  protected requireLinear(what: string): void {
    if (!this.linear) throw new InputError(`${this.name} is not linear, and only a linear operator has ${what}.`);
  }

  /** Refuses options that a solve would ignore, such as a tolerance, which belongs to the operator's `solver`. */
  protected checkInverseOptions(options?: InverseOptions): void {
    if (options === undefined) return;
    checkOptions('applyInverse', options, ['initialGuess', 'leastSquares', 'onProgress']);
  }

  /** Throws unless `U` is one vector of the source. */
  protected checkPoint(U: VectorArray): void {
    this.source.check(U, 'The point of linearisation');
    if (U.length !== 1) throw new InputError(`A Jacobian is taken at one vector, not at ${U.length}.`);
  }

  #withMatrix(data: MatrixData): MatrixOperator {
    return new derived.MatrixOperator(data, {
      source: this.source,
      range: this.range,
      name: this.name,
      solver: this.solver,
    });
  }

  #asMatrix(mu: Mu | undefined, mayProbe: boolean): MatrixOperator | undefined {
    const assembled = this.linear ? this.assemble(mu) : undefined;
    if (assembled instanceof derived.MatrixOperator) return assembled;
    const small = Math.max(this.source.dim, this.range.dim) <= MAX_PROBED_DIMENSION;
    if (!mayProbe || !(small || typeof this.solver === 'function')) return undefined;
    return (this.#probed ??= new LastResult(this.parameters)).get(mu, () => this.#withMatrix(probeMatrix(this, mu)));
  }

  #projectNow(rangeBasis: VectorArray | undefined, sourceBasis: VectorArray | undefined): Operator {
    const { name, source, range } = this;
    if (rangeBasis && sourceBasis) {
      // As a product, the operator is applied in blocks, and its symmetry is used and kept exactly.
      const entries = source.equals(range)
        ? rangeBasis.innerComplex(sourceBasis, this)
        : this.apply2Complex(rangeBasis, sourceBasis);
      return new derived.MatrixOperator(entries, { name });
    }
    if (sourceBasis) {
      const columns = this.apply(sourceBasis);
      if (!(range instanceof NdVectorSpace)) return new derived.VectorArrayOperator(columns, { name });
      return new derived.MatrixOperator(transposed(entriesOf(columns)), { name, range });
    }
    if (!rangeBasis) return this;
    if (source instanceof NdVectorSpace && source.dim <= rangeBasis.length) {
      return new derived.MatrixOperator(rangeBasis.innerComplex(this.asRangeArray()), { name, source });
    }
    const rows = this.applyAdjoint(rangeBasis);
    if (!(source instanceof NdVectorSpace)) return new derived.VectorArrayOperator(rows, { name, adjoint: true });
    return new derived.MatrixOperator(entriesOf(rows.conj()), { name, source });
  }
}
