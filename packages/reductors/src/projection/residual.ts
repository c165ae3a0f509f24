import type { Mu, ParameterFunctional } from '@mor/functions';
import { CsrMatrix, type Matrix, norm } from '@mor/linalg';
import { InstationaryModel } from '@mor/models';
import type { Operator } from '@mor/operators';
import type { VectorArray } from '@mor/vectorarrays';
import { argmax } from '../dense.js';
import type { DirichletPart, FullModel } from './dirichlet.js';
import { DualRange, padded } from './dual-range.js';
import { type AffineVector, affineVector, requireTerms } from './terms.js';

/** The `residual` of each term, in the order of `linearTerms`. */
export interface ResidualTerms extends Readonly<Record<'load' | 'operator' | 'mass', readonly Matrix[]>> {
  /** The number of columns in each. */
  readonly rank: number;
}

/** What saves work in the solves with the product. */
interface Shortcuts {
  /** The values at which the product may be the operator. */
  readonly centre?: Mu | undefined;
  /** The relative error that those solves may have. */
  readonly rieszTolerance?: number | undefined;
  /** Orthonormal vectors from which they start. */
  readonly rieszSpan?: VectorArray | undefined;
  /** The largest share of each mode in a solution, by which the errors of its solves are multiplied. */
  readonly modeShares?: Float64Array | undefined;
}

/** About so many images of modes are made at a time. */
const BATCH = 48;
/** No mode counts for less than this share of a solution, since values outside the ranges may need it more. */
const LEAST_SHARE = 1e-4;
/** Two ways to sum a row differ by less than this, relative to its diagonal entry times the largest unknown. */
const ROUNDING_OF_IMAGES = 1e-13;

/** The terms of a model's residual on growing modes. Each mode is mapped once. */
export class GrowingResidual {
  readonly #range: DualRange;
  readonly #load: AffineVector;
  #loads: Float64Array[] | undefined;
  /** The terms of the operator, and then those of the mass. */
  readonly #matrices: Operator[];
  /** Those of the operator's terms. */
  readonly #coefficients: readonly ParameterFunctional[];
  /** For each mode, the coordinates of its image under each matrix. */
  readonly #images: Float64Array[][] = [];

  constructor(
    model: FullModel,
    private readonly modes: VectorArray,
    private readonly dirichlet: DirichletPart,
    private readonly product: Operator | undefined,
  ) {
    const purpose = 'an error estimator';
    const operator = requireTerms(model.operator, 'The operator', purpose);
    const mass = model instanceof InstationaryModel ? requireTerms(model.mass, 'The mass', purpose) : [];
    this.#load = affineVector(requireTerms(model.rhs, 'The right-hand side', purpose), model.rhs);
    this.#matrices = [...operator, ...mass].map((term) => term.operator);
    this.#coefficients = operator.map((term) => term.coefficient);
    this.#range = new DualRange(dirichlet, product);
  }

  /** The terms on the first `size` modes. */
  terms(size: number, shortcuts: Shortcuts = {}): ResidualTerms {
    while (!this.#loads || this.#images.length < size) this.#mapMore(size, shortcuts);
    const loads = this.#loads;
    const images = this.#images.slice(0, size);
    const rank = [loads, ...images].flat().reduce((most, row) => Math.max(most, row.length), 0);
    const matrices = this.#matrices.map((_, q) =>
      padded(
        images.map((rows) => rows[q]),
        rank,
      ),
    );
    return {
      rank,
      load: loads.map((row) => padded([row], rank)),
      operator: matrices.slice(0, this.#coefficients.length),
      mass: matrices.slice(this.#coefficients.length),
    };
  }

  /** Taking the images mode by mode leaves early modes with few coordinates. */
  #mapMore(size: number, { centre, rieszTolerance, rieszSpan, modeShares }: Shortcuts): void {
    const count = this.#matrices.length;
    const start = this.#images.length;
    const batch = this.modes.slice(start, Math.min(size, start + Math.ceil(BATCH / count)));
    const byTerm = this.#matrices.map((term) => term.apply(batch));
    const sum = this.#productAsSum(batch, byTerm, centre);
    // The loads join the first batch, since a solver takes several vectors in the time of one.
    const loadCount = this.#loads ? 0 : this.#load.vectors.length;
    const images = batch.space.empty({ reserve: loadCount + batch.length * count });
    images.append(this.#load.vectors.slice(0, loadCount));
    if (sum) byTerm[sum.largest].scal(0);
    for (let k = 0; k < batch.length; k++) for (const image of byTerm) images.append(image.at(k));
    const shareOf = (i: number): number =>
      i < loadCount ? 1 : (modeShares?.[start + Math.floor((i - loadCount) / count)] ?? 1);
    const toleranceOf = (i: number): number => rieszTolerance! / Math.max(shareOf(i), LEAST_SHARE);
    const representatives = this.#range.representatives(
      images,
      rieszTolerance ? { toleranceOf, span: rieszSpan } : undefined,
    );
    for (const array of [images, ...byTerm]) array.release();
    for (let k = 0; sum && k < batch.length; k++) {
      const own = representatives.slice(loadCount + k * count, loadCount + (k + 1) * count);
      const rest = this.dirichlet.clear(batch.at(k)).axpy(-1, own.lincomb(sum.weights));
      own.at(sum.largest).axpy(1 / sum.weights[sum.largest], rest);
    }
    const rows = this.#range.coordinates(representatives, rieszTolerance !== undefined);
    representatives.release();
    const loads = rows.splice(0, loadCount);
    this.#loads ??= loads;
    for (let k = 0; k < batch.length; k++) this.#images.push(rows.slice(k * count, (k + 1) * count));
  }

  /**
   * The weights of the terms, if on these modes the product is the operator at the `centre`. The same sum of their
   * representatives is then the mode itself, so the largest term needs no solve.
   */
  #productAsSum(
    modes: VectorArray,
    images: readonly VectorArray[],
    centre: Mu | undefined,
  ): { weights: Float64Array; largest: number } | undefined {
    const { product } = this;
    const entries = centre && modes.length > 0 ? product?.explicitMatrix()?.re : undefined;
    if (!product || !(entries instanceof CsrMatrix)) return undefined;
    const weights = new Float64Array(images.length).map((_, q) => this.#coefficients[q]?.evaluate(centre) ?? 0);
    const difference = product.apply(modes);
    images.forEach((image, q) => difference.axpy(-weights[q], image));
    const [free, diagonal] = [this.dirichlet.clear(difference), entries.diagonal()];
    const isRounding = (size: number, k: number): boolean =>
      free.toArray(k).every((value, i) => Math.abs(value) <= ROUNDING_OF_IMAGES * diagonal[i] * size);
    if (!modes.supNorm().every(isRounding)) return undefined;
    const energies = images.map((image, q) => Math.abs(weights[q]) * norm(modes.pairwiseInner(image)));
    return Math.max(...energies) > 0 ? { weights, largest: argmax(energies) } : undefined;
  }
}
