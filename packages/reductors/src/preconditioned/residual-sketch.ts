import { Random } from '@mor/core';
import type { Mu } from '@mor/functions';
import { matmul, matrix, type Matrix, norm, symmetricEigen, syrk } from '@mor/linalg';
import { InstationaryModel } from '@mor/models';
import type { AffineTerm } from '@mor/operators';
import type { VectorArray } from '@mor/vectorarrays';
import { stacked } from '../dense.js';
import { type AffineVector, affineVector, linearTerms } from '../projection/terms.js';
import type { Reductor } from '../tolerance/comparison.js';
import { ModeImages } from './mode-images.js';

/** The entries of a sketch. It keeps norms to about a tenth. */
const LENGTH = 128;
/** The time steps of one trajectory, those with the largest residuals, that have a say in the new directions. */
const STEPS_KEPT = 24;

/** The residuals of a reduced solution, one for each time step. */
export interface Residuals {
  /** Their norm, all taken as one vector. */
  readonly size: number;
  /** For the largest of them, a row with the sketch and then the weights of the residual's terms. */
  readonly rows: Float64Array;
}

/**
 * Short random images of the residuals of a reduced model, at a cost that is free of the mesh (Balabanov and Nouy,
 * 2019). Each row of a residual is divided by its diagonal entry, so that soft parts count as much as stiff ones.
 * A residual is a sum of terms: the loads, and then for each mode its images under the matrices.
 */
export class ResidualSketch {
  readonly #load: AffineVector;
  /** The terms of the operator, and then those of the mass. */
  readonly #matrices: readonly AffineTerm[];
  /** Those of the modes under each of them. */
  readonly images: readonly ModeImages[];
  readonly #operatorCount: number;
  /** Each unknown is added, with a random sign, to one entry (Clarkson and Woodruff, 2013). */
  readonly #places: Uint8Array;
  readonly #factors: Float64Array;
  /** A row for each term. */
  #sketches: Matrix;
  #modeCount = 0;

  constructor(
    private readonly reductor: Reductor,
    diagonal: Float64Array,
  ) {
    const { fom } = reductor;
    const operator = linearTerms(fom.operator)!;
    this.#load = affineVector(linearTerms(fom.rhs)!, fom.rhs);
    this.#matrices = [...operator, ...(fom instanceof InstationaryModel ? linearTerms(fom.mass)! : [])];
    this.images = this.#matrices.map((term) => new ModeImages(term.operator, reductor.modeVectors));
    this.#operatorCount = operator.length;
    const random = new Random(1);
    this.#places = new Uint8Array(diagonal.length).map(() => random.integer(LENGTH));
    const factors = diagonal.map((entry) => (2 * random.integer(2) - 1) / entry);
    this.#factors = reductor.freePart(fom.solutionSpace.fromArrays([factors])).toArray();
    this.#sketches = this.#sketch(this.#load.vectors);
  }

  /** Takes in the modes that the reductor has gained. */
  update(): void {
    const fresh = this.reductor.modeVectors.slice(this.#modeCount);
    if (fresh.length === 0) return;
    const count = this.#matrices.length;
    const rows = matrix(fresh.length * count, LENGTH);
    this.#matrices.forEach(({ operator }, q) => {
      const images = this.images[q].update();
      this.reductor.useImages(operator, this.#modeCount, images);
      const { data } = this.#sketch(images);
      images.release();
      for (let j = 0; j < fresh.length; j++)
        rows.data.set(data.subarray(j * LENGTH, (j + 1) * LENGTH), (j * count + q) * LENGTH);
    });
    this.#sketches = stacked([this.#sketches, rows], LENGTH);
    this.#modeCount += fresh.length;
  }

  /** The residuals of the reduced `states` at `mu`. */
  residuals(mu: Mu, states: Matrix): Residuals {
    const weights = this.#weights(mu, states);
    const [steps, terms] = weights.shape;
    const sketches = terms > 0 ? matmul(weights, this.#sketches).data : new Float64Array(steps * LENGTH);
    const sketchOf = (k: number): Float64Array => sketches.subarray(k * LENGTH, (k + 1) * LENGTH);
    const sizes = new Float64Array(steps).map((_, k) => norm(sketchOf(k)));
    const kept = [...sizes.keys()].sort((i, j) => sizes[j] - sizes[i]).slice(0, STEPS_KEPT);
    const rows = new Float64Array(kept.length * (LENGTH + terms));
    kept.forEach((k, i) => {
      rows.set(sketchOf(k), i * (LENGTH + terms));
      rows.set(weights.data.subarray(k * terms, (k + 1) * terms), i * (LENGTH + terms) + LENGTH);
    });
    return { size: norm(sizes), rows };
  }

  /** The first POD modes of some residuals, in full: at most `most`, down to a `share` of the first singular value. */
  leadingDirections(rowsOfEach: readonly Float64Array[], most: number, share: number): VectorArray {
    const width = LENGTH + this.#sketches.shape[0];
    const all = stacked(
      rowsOfEach.map((rows) => matrix(rows.length / width, width, rows)),
      width,
    );
    const sketches = all.hi(all.shape[0], LENGTH);
    const { values, vectors } = symmetricEigen(syrk(sketches.transpose(1, 0)));
    const order = [...values.keys()].sort((i, j) => values[j] - values[i]);
    const chosen = order.filter((i) => values[i] > share ** 2 * values[order[0]]).slice(0, most);
    const directions = matrix(chosen.length, LENGTH);
    chosen.forEach((i, k) => {
      for (let j = 0; j < LENGTH; j++) directions.set(k, j, vectors.get(j, i) / values[i]);
    });
    if (chosen.length === 0) return this.reductor.fom.solutionSpace.empty();
    return this.#expand(matmul(matmul(directions, sketches.transpose(1, 0)), all.lo(0, LENGTH)));
  }

  /** The sums of the terms with the weights in each row. */
  #expand(weights: Matrix): VectorArray {
    const { vectors: loads } = this.#load;
    const [rows] = weights.shape;
    const count = this.#matrices.length;
    const sum = loads.length > 0 ? loads.lincomb(weights.hi(rows, loads.length)) : loads.space.zeros(rows);
    if (this.#modeCount === 0) return this.reductor.freePart(sum);
    this.images.forEach((images, q) => {
      const part = images.of(weights.lo(0, loads.length + q).step(1, count));
      sum.axpy(1, part);
      part.release();
    });
    return this.reductor.freePart(sum);
  }

  /** The weights of the terms in f − A u − M ∂u/∂t, with a row for each implicit Euler step. */
  #weights(mu: Mu, states: Matrix): Matrix {
    const { times } = this.reductor.fom;
    const { coefficients: loads } = this.#load;
    const modes = this.#modeCount;
    const count = this.#matrices.length;
    const first = times ? 1 : 0;
    const weights = matrix(states.shape[0] - first, this.#sketches.shape[0]);
    const { data } = weights;
    for (let k = first, at = 0; k < states.shape[0]; k++, at += weights.shape[1]) {
      const now = times ? { ...mu, t: times[k] } : mu;
      loads.forEach((coefficient, q) => (data[at + q] = coefficient.evaluate(now)));
      this.#matrices.forEach(({ coefficient }, q) => {
        const isMass = times !== undefined && q >= this.#operatorCount;
        const factor = -coefficient.evaluate(now) / (isMass ? times[k] - times[k - 1] : 1);
        for (let j = 0, from = k * modes; j < modes; j++, from++) {
          data[at + loads.length + j * count + q] =
            factor * (states.data[from] - (isMass ? states.data[from - modes] : 0));
        }
      });
    }
    return weights;
  }

  #sketch(U: VectorArray): Matrix {
    const result = matrix(U.length, LENGTH);
    const { data } = U.toNdarray({ copy: false });
    const places = this.#places;
    const factors = this.#factors;
    for (let k = 0; k < U.length; k++) {
      const sketch = result.data.subarray(k * LENGTH, (k + 1) * LENGTH);
      for (let i = 0, from = k * U.dim; i < places.length; i++) sketch[places[i]] += factors[i] * data[from + i];
    }
    return result;
  }
}
