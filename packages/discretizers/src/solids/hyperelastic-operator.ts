import { ComputationError, InputError } from '@mor/core';
import { type Mu, Parameters } from '@mor/functions';
import type { CsrMatrix } from '@mor/linalg';
import { type InverseOptions, MatrixOperator, Operator } from '@mor/operators';
import { NdVectorSpace, type VectorArray } from '@mor/vectorarrays';
import type { Constraints, Selection } from '../fem/constraints.js';
import { checkNodalValues } from '../fem/discretization.js';
import { describeMu } from '../fem/sampling.js';
import { symmetricPart } from '../fem/unsymmetric.js';
import { type Body, findEquilibrium } from './equilibrium.js';
import type { Followers } from './follower.js';
import type { StrainEnergy } from './strain-energy.js';

/**
 * Maps a displacement to the internal forces on its free unknowns, and keeps its Dirichlet unknowns as they are.
 * Pressures that follow the surface add what they differ by from dead ones.
 * `discretizeElasticity` makes one for a nonlinear law. Its inverse finds the stable equilibrium.
 */
export class HyperelasticOperator extends Operator {
  readonly #strainEnergy: StrainEnergy;
  readonly #constraints: Constraints;
  readonly #followers: Followers | undefined;

  constructor(strainEnergy: StrainEnergy, constraints: Constraints, followers?: Followers) {
    const space = new NdVectorSpace(constraints.fixed.length);
    super({
      source: space,
      range: space,
      linear: false,
      parameters: Parameters.merge(strainEnergy.parameters, followers?.parameters),
      name: 'the elastic forces',
    });
    this.#strainEnergy = strainEnergy;
    this.#constraints = constraints;
    this.#followers = followers;
  }

  /**
   * The strain energy, or `Infinity` where the law does not admit `u`. Fills `forces` with its gradient, which holds
   * the reactions on the Dirichlet unknowns.
   */
  energy(u: Float64Array, mu: Mu = {}, forces?: Float64Array): number {
    const { dim } = this.source;
    return this.#strainEnergy.evaluate(checkNodalValues(u, dim), mu, forces && checkNodalValues(forces, dim));
  }

  /** The Hessian of the energy, with Dirichlet rows and columns cleared and a unit diagonal. All share one pattern. With following pressures, it is the symmetric part of the tangent. */
  tangent(u: Float64Array, mu: Mu = {}): CsrMatrix {
    const [tangent] = this.#tangents(checkNodalValues(u, this.source.dim), mu, [this.#constraints.clearing()]);
    return this.#followers ? symmetricPart(tangent) : tangent;
  }

  apply(U: VectorArray, mu: Mu = {}): VectorArray {
    this.source.check(U, 'The displacement');
    return this.#eachVector(U, (u) => {
      const forces = new Float64Array(u.length);
      this.#checkAdmissible(this.energy(u, mu, forces), mu);
      this.#followers?.addForces(u, mu, 1, forces);
      for (const dof of this.#constraints.dofs) forces[dof] = u[dof];
      return forces;
    });
  }

  override jacobian(U: VectorArray, mu: Mu = {}): Operator {
    this.checkPoint(U);
    const u = U.toArray();
    this.#checkAdmissible(this.energy(u, mu), mu);
    const [jacobian] = this.#tangents(u, mu, [this.#constraints.clearing({ columns: false })]);
    return new MatrixOperator(jacobian, { name: 'the tangent stiffness' });
  }

  /** Newton's method, with load steps where needed. Throws a `ComputationError` if no stable state is reached. */
  override applyInverse(V: VectorArray, mu: Mu = {}, options: InverseOptions = {}): VectorArray {
    this.checkInverseOptions(options);
    if (options.leastSquares) return super.applyInverse(V, mu, options);
    this.range.check(V, 'The right-hand side');
    const { initialGuess: guesses } = options;
    if (guesses) this.source.check(guesses, 'The initial guess');
    if (guesses && guesses.length !== 1 && guesses.length !== V.length) {
      throw new InputError(`Got ${guesses.length} initial guesses for ${V.length} right-hand sides.`);
    }
    const constraints = this.#constraints;
    const body: Body = {
      constraints,
      isUnsymmetric: this.#followers !== undefined,
      energy: (u, forces, fraction = 1) => {
        const energy = this.#strainEnergy.evaluate(u, mu, forces);
        this.#followers?.addForces(u, mu, fraction, forces);
        return energy;
      },
      tangents: (u, fraction) => this.#tangents(u, mu, [constraints.clearing(), constraints.coupling], fraction),
    };
    return this.#eachVector(V, (rhs, k) =>
      findEquilibrium(body, rhs, describeMu(mu), guesses?.toArray(guesses.length === 1 ? 0 : k)),
    );
  }

  #tangents(u: Float64Array, mu: Mu, selections: readonly Selection[], fraction = 1): CsrMatrix[] {
    return this.#strainEnergy.tangents(u, mu, selections, this.#followers?.tangents(u, mu, fraction));
  }

  #eachVector(U: VectorArray, map: (vector: Float64Array, index: number) => Float64Array): VectorArray {
    return this.source.fromArrays(Array.from({ length: U.length }, (_, k) => map(U.toArray(k), k)));
  }

  #checkAdmissible(energy: number, mu: Mu): void {
    if (energy < Infinity) return;
    throw new ComputationError(
      `This displacement turns cells inside out${describeMu(mu)}, so it has no elastic forces.`,
    );
  }
}
