import { InputError } from '@mor/core';
import type { Mu, ParameterFunctional } from '@mor/functions';
import type { CsrMatrix } from '@mor/linalg';
import type { CellBlock, Mesh } from '@mor/mesh';
import type { Operator } from '@mor/operators';
import type { SurrogatePhysics } from '@mor/surrogate';
import type { Statement } from '../physics/weak-form.js';
import type { Integral } from './assembler.js';
import { massForm } from './forms.js';
import type { InterpolatedDatum } from './interpolation.js';
import type { KernelForm } from './kernel-form.js';
import { AssembledOperator, lazyOperator } from './operators.js';
import { type QuadratureOption, Region } from './region.js';
import { stiffnessSolver } from './solver.js';
import type { WeakForm } from './weak-form.js';

/** How a physical problem is discretized. */
export interface DiscretizationOptions extends QuadratureOption {
  /** The relative error, by default 1e-6, up to which data that are not separable are interpolated. */
  readonly interpolationTolerance?: number | undefined;
  /** @internal Nothing is interpolated, so a model with data that are not separable is not affine. */
  readonly exactData?: boolean | undefined;
  /** @internal The `quadratureOrder` on some cells or facets, for the terms whose data depend on the position. */
  readonly varyingDataOrder?: ((blocks: readonly CellBlock[]) => number) | undefined;
}

/** The inner products of a solid or heat model. Those with `_0` are the identity on the Dirichlet unknowns. */
export type EnergyProducts = Readonly<Record<'l2' | 'l2_0' | 'energy_0', Operator>>;

/** A physical problem as a model, with what a reduction needs to know about it. */
export interface Discretization<M> {
  /** If the problem is linear, its operators are affine in the parameters. */
  readonly model: M;
  /** The model with the true data at each μ, for checking errors. It is `model` if nothing was interpolated. */
  readonly exactModel: M;
  readonly mesh: Mesh;
  /** The number of unknowns at a node. */
  readonly components: number;
  readonly dirichletDofs: Int32Array;
  /** The potential energy of the nodal values `u`. */
  energy(u: Float64Array, mu?: Mu): number;
  /** @internal False where the solution minimises none, and `energy` throws. */
  readonly hasEnergy?: boolean | undefined;
  /** A lower bound on the operator's coercivity in `energy_0` over the free unknowns, where one can be proved. */
  readonly coercivityBound?: ParameterFunctional | undefined;
  /** What a saved model needs for its stresses. Absent where a law or a modulus is given as code. */
  readonly physics?: SurrogatePhysics | undefined;
  /** The data that were not separable. */
  readonly interpolated: readonly InterpolatedDatum[];
  /** @internal The same problem with its solution lower by a constant, if the physics has one. */
  readonly lowered?: ((by: number) => Discretization<M> | undefined) | undefined;
  /** @internal Nonlinear equations as sums over quadrature points. */
  readonly kernelForm?: KernelForm | undefined;
  /** @internal The problem term by term, for the checks of a job. */
  readonly statement?: Statement | undefined;
}

/** The products of a weak form. Each is assembled when it is first used, unless `energy` has its matrix already. */
export function energyProducts(
  { assembler, dirichlet }: WeakForm,
  energy: () => Integral[] | CsrMatrix,
): EnergyProducts {
  const { mesh, components, size } = assembler.space;
  const l2 = (): Integral[] => [{ form: massForm(components), region: new Region(mesh) }];
  const cleared = dirichlet.constraints.clearing();
  const energyMatrix = (): CsrMatrix => {
    const given = energy();
    if (!Array.isArray(given)) return given;
    const matrix = assembler.matrix(given, cleared);
    return dirichlet.oblique?.cut(matrix) ?? matrix;
  };
  return {
    l2: lazyOperator(assembler, 'l2', l2),
    l2_0: lazyOperator(assembler, 'l2_0', l2, cleared),
    energy_0: new AssembledOperator([size, size], energyMatrix, {
      name: 'energy_0',
      solver: stiffnessSolver(dirichlet.constraints),
    }),
  };
}

/** Returns `u` if it has a value for each unknown. */
export function checkNodalValues(u: Float64Array, size: number): Float64Array {
  if (u.length === size) return u;
  throw new InputError(`Expected ${size} nodal values, one for each node and component, but got ${u.length}.`);
}
