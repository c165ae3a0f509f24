import type { Matrix } from '@mor/linalg';
import { InstationaryModel } from '@mor/models';
import type { Operator } from '@mor/operators';
import type { VectorArray } from '@mor/vectorarrays';
import type { DirichletPart, FullModel } from './dirichlet.js';
import { DualRange, padded } from './dual-range.js';
import { affineVector, requireTerms } from './terms.js';

/** The `residual` of each term, in the order of `linearTerms`. */
export interface ResidualTerms extends Readonly<Record<'load' | 'operator' | 'mass', readonly Matrix[]>> {
  /** The number of columns in each. */
  readonly rank: number;
}

/** About so many images of modes are made at a time. */
const BATCH = 48;

/** The terms of a model's residual on growing modes. Each mode is mapped once. */
export class GrowingResidual {
  readonly #range: DualRange;
  readonly #loads: Float64Array[];
  /** The terms of the operator, and then those of the mass. */
  readonly #matrices: Operator[];
  readonly #operatorCount: number;
  /** For each mode, the coordinates of its image under each matrix. */
  readonly #images: Float64Array[][] = [];

  constructor(
    model: FullModel,
    private readonly modes: VectorArray,
    dirichlet: DirichletPart,
    product: Operator | undefined,
  ) {
    const purpose = 'an error estimator';
    const operator = requireTerms(model.operator, 'The operator', purpose);
    const mass = model instanceof InstationaryModel ? requireTerms(model.mass, 'The mass', purpose) : [];
    const load = affineVector(requireTerms(model.rhs, 'The right-hand side', purpose), model.rhs);
    this.#matrices = [...operator, ...mass].map((term) => term.operator);
    this.#operatorCount = operator.length;
    this.#range = new DualRange(dirichlet, product);
    this.#loads = this.#range.add(load.vectors);
  }

  /** The terms on the first `size` modes. */
  terms(size: number): ResidualTerms {
    while (this.#images.length < size) this.#mapMore(size);
    const images = this.#images.slice(0, size);
    const rank = [this.#loads, ...images].flat().reduce((most, row) => Math.max(most, row.length), 0);
    const matrices = this.#matrices.map((_, q) =>
      padded(
        images.map((rows) => rows[q]),
        rank,
      ),
    );
    return {
      rank,
      load: this.#loads.map((row) => padded([row], rank)),
      operator: matrices.slice(0, this.#operatorCount),
      mass: matrices.slice(this.#operatorCount),
    };
  }

  /** Taking the images mode by mode leaves early modes with few coordinates. */
  #mapMore(size: number): void {
    const count = this.#matrices.length;
    const start = this.#images.length;
    const batch = this.modes.slice(start, Math.min(size, start + Math.ceil(BATCH / count)));
    const images = batch.space.empty({ reserve: batch.length * count });
    for (const mode of batch) {
      for (const term of this.#matrices) {
        const image = term.apply(mode);
        images.append(image);
        image.release();
      }
    }
    const rows = this.#range.add(images);
    images.release();
    for (let k = 0; k < batch.length; k++) this.#images.push(rows.slice(k * count, (k + 1) * count));
  }
}
