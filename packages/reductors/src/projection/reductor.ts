import { checkChoice, checkOptions, InputError } from '@mor/core';
import { ConstantParameterFunctional, type Mu, Parameters, type ParameterSpace } from '@mor/functions';
import { matrix, type Matrix } from '@mor/linalg';
import type { ModelOptions } from '@mor/models';
import { MatrixBasedOperator, Operator, project } from '@mor/operators';
import { type CoefficientMap, ConstantMap, type GalerkinTerm, Surrogate } from '@mor/surrogate';
import { NdVectorSpace, type VectorArray } from '@mor/vectorarrays';
import { extendOrthonormal, projectOut } from '../basis/gram-schmidt.js';
import { pod } from '../basis/pod.js';
import { checkArray, checkRanges } from '../checks.js';
import { resized, tabulate } from '../dense.js';
import type { ErrorIndicator } from '../greedy/weak-greedy.js';
import { type SurrogateExtras, surrogateOutputs, surrogateParameters } from '../surrogate-data.js';
import { checkSpace, trajectoryNorm } from '../tolerance/validation.js';
import { DirichletPart, type FullModel } from './dirichlet.js';
import { GrowingProjection } from './growing-projection.js';
import { sumOperator, withoutZeroTerms } from './terms.js';

/** Options of the reductors that project. */
export interface ReductorOptions {
  /** Vectors to start the basis with. They are orthonormalised. */
  readonly basis?: VectorArray | undefined;
  /** The inner product in which the basis is orthonormal and errors are bounded. Default: the Euclidean one. */
  readonly product?: Operator | undefined;
}

/** Options of `extendBasis`. */
export interface ExtensionOptions {
  /** `'gramSchmidt'`, the default, adds all that is new. `'pod'` adds the first POD modes of what is new. */
  readonly method?: 'gramSchmidt' | 'pod' | undefined;
  /** The number of those modes. Default: 1. */
  readonly podModes?: number | undefined;
}

/** A choice of the first vectors of the basis. */
export interface SizeOption {
  /** Their number. Default: all. */
  readonly size?: number | undefined;
}

/** The size that the options of `reduce` ask for. */
export function sizeOf(options: SizeOption): number | undefined {
  checkOptions('reduce', options, ['size']);
  return options.size;
}

/** Reads the reduced states at the sample of some index. */
export type StateVisitor = (index: number, states: Float64Array) => void;

/** Options of `toMap`. */
export interface MapOptions extends SizeOption {
  /** False leaves out the error bound, which is most of the size and of the work. */
  readonly bound?: boolean | undefined;
}

/** Refuses other options than those of `toMap`. */
export function checkedMapOptions(options: MapOptions): MapOptions {
  checkOptions('toMap', options, ['size', 'bound']);
  return options;
}

/** What is left of a vector after projecting, if it is below this share of the vector, is rounding. */
export const NOTHING_NEW = 1e-13;

/**
 * Galerkin projection on a basis that can grow. Each vector is projected once, when a reduced model first needs it.
 *
 * If the model has Dirichlet values, the reduced state starts with the coefficients of a few modes that hold them.
 * The basis is zero there, so that a reduced solution is `lifting`(μ) + V c.
 */
export abstract class ProjectionReductor<Model extends FullModel> {
  readonly product: Operator | undefined;
  /** @internal The values at which the product is the operator, if it may be. */
  centre: Mu | undefined;
  /** @internal The relative error that the solves for the bound may have, if they need not be exact. */
  rieszTolerance: number | undefined;
  /** @internal Orthonormal vectors from which those solves start. */
  rieszSpan: VectorArray | undefined;
  /** @internal The largest share of each mode in a solution. The solves for a mode need only that share of the accuracy. */
  modeShares: Float64Array | undefined;
  protected readonly dirichlet: DirichletPart;
  /** The Dirichlet modes, and then the basis. */
  protected readonly modes: VectorArray;
  readonly #basis: VectorArray;
  readonly #operator: GrowingProjection;
  readonly #load: GrowingProjection;
  readonly #output: GrowingProjection | undefined;
  #gramian = matrix(0, 0);

  constructor(
    readonly fom: Model,
    options: ReductorOptions = {},
  ) {
    checkOptions(new.target.name, options, ['basis', 'product']);
    const { basis, product } = options;
    checkSpaces(fom, product);
    this.product = product;
    this.dirichlet = new DirichletPart(fom);
    this.#basis = fom.solutionSpace.empty();
    this.modes = this.dirichlet.count > 0 ? this.dirichlet.modes.copy() : this.#basis;
    const rows = { tests: this.modes, blankRows: this.dirichlet.count };
    this.#operator = new GrowingProjection(fom.operator, 'The operator', { ...rows, trials: this.modes });
    this.#load = new GrowingProjection(fom.rhs, 'The right-hand side', rows);
    this.#output =
      fom.outputFunctional && new GrowingProjection(fom.outputFunctional, 'The output', { trials: this.modes });
    if (basis) this.extendBasis(basis);
  }

  /** The reduced model. */
  abstract reduce(options?: SizeOption): Model;

  /** The reduced equations as a map from flat values of `parameters`. It bounds its error if the reductor can. */
  abstract toMap(parameters: Parameters, options?: MapOptions): CoefficientMap;

  /** The number of vectors in the basis. */
  get size(): number {
    return this.#basis.length;
  }

  /** The number of modes in front of the basis that hold the Dirichlet values. */
  get dirichletModes(): number {
    return this.dirichlet.count;
  }

  /** A copy of the orthonormal basis. */
  get basis(): VectorArray {
    return this.#basis.copy();
  }

  /** @internal The Dirichlet modes and then the basis, which must only be read. */
  get modeVectors(): VectorArray {
    return this.modes;
  }

  /** @internal The terms of the operator on all modes, but for those that are zero there. */
  operatorTerms(): GalerkinTerm[] {
    return withoutZeroTerms(this.#operator.terms(this.modes.length));
  }

  /** @internal A new array in which the prescribed unknowns are zero. */
  freePart(U: VectorArray): VectorArray {
    return this.dirichlet.clear(U);
  }

  /** @internal Spares a product: `images` are those of the modes from `start` on, under a term of the model. */
  useImages(term: Operator, start: number, images: VectorArray): void {
    this.#operator.useImages(term, start, images);
  }

  /** Extends the basis by solutions of the full model, or combinations of them. Returns how many vectors were added. */
  extendBasis(U: VectorArray, options: ExtensionOptions = {}): number {
    checkOptions('extendBasis', options, ['method', 'podModes']);
    const { method = 'gramSchmidt', podModes = 1 } = options;
    checkChoice('The method of an extension', method, ['gramSchmidt', 'pod']);
    checkArray('extendBasis', U);
    this.#basis.space.check(U, 'The array that extends the basis');
    return this.#extend(method === 'pod' ? this.#newModes(U, podModes) : this.dirichlet.clear(U));
  }

  /** @internal `extendBasis` for vectors that are nearly orthogonal to the basis, which mostly takes a single pass. */
  extendByCorrections(U: VectorArray): number {
    return this.#extend(this.dirichlet.clear(U), true);
  }

  /**
   * @internal Starts the basis with combinations of another reductor's, whose projection it takes over. The `rows` are
   * orthonormal, and keep the Dirichlet modes.
   */
  combineModes(other: ProjectionReductor<FullModel>, rows: Matrix): void {
    const vectors = other.modes.lincomb(rows.lo(this.dirichlet.count, 0));
    this.#basis.append(vectors);
    if (this.modes !== this.#basis) this.modes.append(vectors);
    vectors.release();
    this.#operator.combine(other.#operator, rows);
  }

  #extend(vectors: VectorArray, hasty = false): number {
    const { product, size } = this;
    extendOrthonormal(this.#basis, vectors, { product, rtol: NOTHING_NEW, hasty });
    vectors.release();
    if (this.modes !== this.#basis) this.modes.append(this.#basis.slice(size));
    return this.size - size;
  }

  /** What the modes cannot hold of `U`, as a new array, and the norm of the free part of `U`. */
  remainder(U: VectorArray): { remainder: VectorArray; norm: number } {
    const remainder = this.dirichlet.clear(U);
    const norm = trajectoryNorm(remainder, this.product);
    projectOut(remainder, this.#basis, this.product);
    projectOut(remainder, this.#basis, this.product);
    return { remainder, norm };
  }

  /** The Euclidean products of the modes. With it, reduced states give the nodal norms of their reconstructions. */
  nodalGramian(): Matrix {
    const { modes } = this;
    const known = this.#gramian.shape[0];
    if (known === 0) this.#gramian = modes.gramian();
    else if (known < modes.length) {
      const rows = modes.slice(known).inner(modes);
      const old = this.#gramian;
      this.#gramian = tabulate(modes.length, modes.length, (i, j) =>
        Math.max(i, j) < known ? old.get(i, j) : rows.get(Math.max(i, j) - known, Math.min(i, j)),
      );
    }
    return resized(this.#gramian, modes.length, modes.length);
  }

  /** The vectors of the full model for states of a reduced model of any size. */
  reconstruct(u: VectorArray): VectorArray {
    if (u.dim > this.modes.length) {
      throw new InputError(`A reduced state has at most ${this.modes.length} entries here, but this one has ${u.dim}.`);
    }
    return this.modes.slice(0, u.dim).lincomb(u.isComplex ? u.toNdarrayComplex() : u.toNdarray({ copy: false }));
  }

  /**
   * The quickest way to `reduce().estimateError(mu)` at the last time. Undefined if there is no estimator.
   * `visit` is shown the reduced states for each sample, time after time.
   */
  errorIndicator(_visit?: StateVisitor): ErrorIndicator | undefined {
    return undefined;
  }

  /** The reduced model in the form that is saved, for the ranges of `space`. Its operators must be affine, or interpolated finite volumes in time. */
  toSurrogate(space: ParameterSpace, { size, bound, ...data }: SurrogateExtras & MapOptions = {}): Surrogate {
    if (!data.parameters) checkRanges('toSurrogate', space);
    const parameters = data.parameters ?? surrogateParameters(space);
    const layout = new Parameters(
      Object.fromEntries(parameters.map((parameter) => [parameter.name, parameter.size ?? 1])),
    );
    checkSpace(this.fom.parameters, layout);
    const { times, solutionSpace, outputFunctional } = this.fom;
    const count = this.modeCount(size);
    // A file needs one mode, even if every solution is zero.
    const modes = count > 0 ? this.modes.slice(0, count) : solutionSpace.zeros(1);
    return new Surrogate({
      ...data,
      parameters,
      times,
      basis: modes.toNdarray(),
      map: count > 0 ? this.savedMap(layout, { size, bound }) : new ConstantMap(matrix(times?.length ?? 1, 1)),
      outputs: data.outputs ?? surrogateOutputs(outputFunctional, modes),
    });
  }

  /** @internal The map of a saved model. */
  protected savedMap(parameters: Parameters, options: MapOptions): CoefficientMap {
    return this.toMap(parameters, options);
  }

  /** The number of modes, the Dirichlet ones among them, for a basis of `size` vectors. */
  protected modeCount(size = this.size): number {
    if (Number.isInteger(size) && size >= 0 && size <= this.size) return this.dirichlet.count + size;
    throw new InputError(`The size must be from 0 to ${this.size}, which is that of the basis, not ${size}.`);
  }

  /** The terms of the operator and of the load, as columns. Those that set the Dirichlet modes come last. */
  protected equationTerms(count: number): Record<'operator' | 'load', GalerkinTerm[]> {
    return {
      operator: [...this.#operator.terms(count), ...this.#dirichletRows(count)],
      load: [...this.#load.terms(count), ...this.dirichlet.liftingTerms(count)],
    };
  }

  /** What all reduced models are made of. */
  protected modelParts(count: number): { operator: Operator; rhs: Operator; options: ModelOptions } {
    const { fom } = this;
    const plus = (operator: Operator, terms: GalerkinTerm[]): Operator =>
      terms.length === 0
        ? operator
        : operator.add(sumOperator(terms, count, operator.source.dim, 'the Dirichlet values'));
    const modes = this.modes.slice(0, count);
    const products = Object.entries(fom.products).map(
      ([name, product]) => [name, reducedProduct(product, modes)] as const,
    );
    return {
      operator: plus(this.#operator.operator(count), this.#dirichletRows(count)),
      rhs: plus(this.#load.operator(count), this.dirichlet.liftingTerms(count)),
      options: {
        parameters: fom.parameters,
        outputFunctional: this.#output?.operator(count),
        products: Object.fromEntries(products),
        visualizer: fom.visualizer && {
          visualize: (u, options) => fom.visualize(this.reconstruct(u), options),
          visualizeAll: (states, options) =>
            fom.visualize(
              states.map((u) => this.reconstruct(u)),
              options,
            ),
        },
        name: `${fom.name} reduced`,
      },
    };
  }

  #dirichletRows(count: number): GalerkinTerm[] {
    const fixed = this.dirichlet.count;
    if (fixed === 0) return [];
    const values = tabulate(count, count, (i, j) => (i === j && i < fixed ? 1 : 0));
    return [{ coefficient: new ConstantParameterFunctional(1), values }];
  }

  #newModes(U: VectorArray, modes: number): VectorArray {
    const { remainder, norm } = this.remainder(U);
    const result = pod(remainder, { product: this.product, modes, atol: NOTHING_NEW * norm });
    remainder.release();
    return result.modes;
  }
}

function checkSpaces({ operator, solutionSpace }: FullModel, product: Operator | undefined): void {
  if (!operator.range.equals(solutionSpace)) {
    throw new InputError(
      `Galerkin projection needs an operator from ${solutionSpace.toString()} to itself, not to ${operator.range.toString()}.`,
    );
  }
  if (!product) return;
  const fits =
    product instanceof Operator && product.source.equals(solutionSpace) && product.range.equals(solutionSpace);
  if (fits && product.linear && !product.parametric) return;
  throw new InputError(
    `The product must be a linear operator on ${solutionSpace.toString()} with no parameters, such as one of the model's products. Assemble it at fixed values if it has some.`,
  );
}

function reducedProduct(product: Operator, modes: VectorArray): Operator {
  return product.parametric ? project(product, modes, modes) : new LazyGramian(product, modes);
}

/** Most products are never used, so each is assembled and projected only when it is. */
class LazyGramian extends MatrixBasedOperator {
  constructor(
    private readonly product: Operator,
    private readonly modes: VectorArray,
  ) {
    const space = new NdVectorSpace(modes.length);
    super({ source: space, range: space, name: product.name });
  }

  protected assembleMatrix(): Matrix {
    return this.modes.gramian(this.product);
  }
}
