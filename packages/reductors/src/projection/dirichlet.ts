import { ComputationError, InputError } from '@mor/core';
import { CsrMatrix, type Matrix, norm } from '@mor/linalg';
import { InstationaryModel, type StationaryModel } from '@mor/models';
import { IdentityOperator, MatrixOperator, type Operator } from '@mor/operators';
import type { GalerkinTerm } from '@mor/surrogate';
import type { VectorArray } from '@mor/vectorarrays';
import { extendOrthonormal, ROUNDING } from '../basis/gram-schmidt.js';
import { tabulate } from '../dense.js';
import { type AffineVector, affineVector, linearTerms, requireTerms } from './terms.js';

/** A parameter value at which few coefficients vanish or are singular. */
const PROBE = 0.37;

/** A model that can be projected. */
export type FullModel = StationaryModel | InstationaryModel;

/**
 * The unknowns whose values a model prescribes, and the few modes that hold those values. The reduced basis is zero
 * there, so reduced solutions have the right values whatever the basis is.
 */
export class DirichletPart {
  /** Orthonormal, and zero on all free unknowns. */
  readonly modes: VectorArray;
  readonly #lifting: { readonly coordinates: Matrix; readonly vector: AffineVector } | undefined;
  /** Undefined if no unknown is prescribed. */
  readonly #keepFree: Operator | undefined;

  constructor(model: FullModel) {
    const { solutionSpace: space, lifting } = model;
    const vector = lifting && affineVector(requireTerms(lifting, 'The lifting', 'a projection'), lifting);
    this.modes = space.empty();
    // Elsewhere the snapshots are zero on these unknowns by themselves, and nothing reads them.
    const matters = vector || model.outputFunctional || model instanceof InstationaryModel;
    const fixed = matters ? prescribedDofs(model, vector?.vectors) : undefined;
    if (!fixed?.includes(1)) return;
    if (vector) checkLifting(model, fixed);
    const mask = CsrMatrix.diagonal(Float64Array.from(fixed, (isFixed) => 1 - isFixed));
    this.#keepFree = new MatrixOperator(mask, { source: space, range: space });
    this.#lifting = vector && { coordinates: this.#include(vector.vectors), vector };
    // Initial data may disagree with the boundary values. Their own then hold at t = 0, as in the full model.
    if (!(model instanceof InstationaryModel)) return;
    const initial = linearTerms(model.initialData);
    if (initial) this.#include(affineVector(initial, model.initialData).vectors);
  }

  /** The number of modes. */
  get count(): number {
    return this.modes.length;
  }

  /** A new array in which the prescribed unknowns are zero. */
  clear(U: VectorArray): VectorArray {
    return this.#keepFree ? this.#keepFree.apply(U) : U.copy();
  }

  /** The coefficients of the lifting, as columns of `size` entries. */
  liftingTerms(size: number): GalerkinTerm[] {
    if (!this.#lifting) return [];
    const { coordinates, vector } = this.#lifting;
    return vector.coefficients.map((coefficient, q) => ({
      coefficient,
      values: tabulate(size, 1, (i) => (i < coordinates.shape[1] ? coordinates.get(q, i) : 0)),
    }));
  }

  #include(vectors: VectorArray): Matrix {
    return extendOrthonormal(this.modes, vectors.sub(this.clear(vectors)), { rtol: ROUNDING });
  }
}

/**
 * 1 for each unknown whose equation says that it equals the lifting. Where the operator's structure is not known,
 * those on which the lifting is not zero.
 */
function prescribedDofs(model: FullModel, lifting: VectorArray | undefined): Uint8Array | undefined {
  const mass = model instanceof InstationaryModel ? model.mass : undefined;
  if (mass instanceof IdentityOperator) return undefined;
  const lifted = lifting && support(lifting);
  const terms = linearTerms(model.operator);
  const masses = mass ? linearTerms(mass) : [];
  if (!terms || !masses) return lifted;

  const loads = linearTerms(model.rhs);
  const loaded = loads && support(affineVector(loads, model.rhs).vectors);
  const fixed = new Uint8Array(model.order).map((_, i) => (lifted?.[i] || loaded?.[i] === 0 ? 1 : 0));
  // Two random vectors tell what a row holds, with no need for its matrix.
  const probes = model.solutionSpace.random(2, { low: 1, high: 2 });
  const [x, y] = [probes.toArray(0), probes.toArray(1)];
  for (const { operator } of terms) {
    const images = operator.apply(probes);
    const [ax, ay] = [images.toArray(0), images.toArray(1)];
    images.release();
    for (let i = 0; i < fixed.length; i++) {
      if (Math.abs(ax[i] * y[i] - ay[i] * x[i]) > 16 * Number.EPSILON * Math.abs(ax[i])) fixed[i] = 0;
    }
  }
  for (const { operator } of masses) {
    const stores = support(operator.apply(probes));
    for (let i = 0; i < fixed.length; i++) if (stores[i]) fixed[i] = 0;
  }
  probes.release();
  return fixed;
}

/** Refuses a lifting that the equations contradict, as one does that `with` has kept beside a new right-hand side. */
function checkLifting(model: FullModel, fixed: Uint8Array): void {
  const { operator, rhs, lifting, parameters } = model;
  if (!lifting || !linearTerms(operator) || !linearTerms(rhs)) return;
  // The rows must agree at all values, so any will do at which the coefficients are defined.
  const mu = { t: PROBE, ...parameters.unflatten(new Float64Array(parameters.dimension).fill(PROBE)) };
  let arrays: VectorArray[];
  try {
    const values = lifting.asRangeArray(mu);
    arrays = [operator.apply(values, mu), rhs.asRangeArray(mu), values];
  } catch (error) {
    if (error instanceof ComputationError || error instanceof InputError) return;
    throw error;
  }
  const [left, right] = arrays.slice(0, 2).map((U) => U.toArray().map((value, i) => value * fixed[i]));
  for (const U of arrays) U.release();
  if (!(norm(left.map((value, i) => value - right[i])) > 1e-8 * Math.max(norm(left), norm(right)))) return;
  throw new InputError(
    `The lifting of ${model.name} does not hold the Dirichlet values that its equations prescribe. ` +
      'Where with(…) changes those, give it the new lifting too, or lifting: undefined.',
  );
}

/** 1 for each entry that is not zero in some vector. */
function support(U: VectorArray): Uint8Array {
  const result = new Uint8Array(U.dim);
  for (let k = 0; k < U.length; k++) {
    const values = U.toArray(k);
    for (let i = 0; i < values.length; i++) if (values[i] !== 0) result[i] = 1;
  }
  return result;
}
