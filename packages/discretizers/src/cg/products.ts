import { InputError } from '@mor/core';
import type { Mu } from '@mor/functions';
import type { Operator } from '@mor/operators';
import type { Integral } from '../fem/assembler.js';
import { diffusionForm, massForm } from '../fem/forms.js';
import { lazyOperator } from '../fem/operators.js';
import { type QuadratureOption, Region } from '../fem/region.js';
import { sampleExactly } from '../fem/sampling.js';
import { type ScalarEquation, scalarWeakForm } from '../fem/scalar-equation.js';
import { integralsAt, parametersOf, type WeakForm } from '../fem/weak-form.js';
import type { StationaryProblem } from '../problems/stationary-problem.js';

/**
 * The inner products of a finite element model. Those with `_0`, and `energy`, are the identity on the Dirichlet
 * unknowns. `energy` is the symmetric part of the operator without advection.
 */
export type CgProducts = Readonly<Record<'l2' | 'h1' | 'h1_semi' | 'l2_0' | 'h1_0' | 'h1_0_semi' | 'energy', Operator>>;

/** Where the energy product is taken. */
export interface EnergyProductOption {
  /** The parameter values of the `energy` product, by default the centre of the problem's ranges. */
  readonly muEnergyProduct?: Mu | undefined;
}

/** The products of an equation. Each is assembled when it is first used. */
export function cgProducts(
  equation: ScalarEquation,
  { assembler, dirichlet }: WeakForm,
  problem: Pick<StationaryProblem, 'parameterRanges' | 'parameterSpace'>,
  options: EnergyProductOption & QuadratureOption,
): CgProducts {
  const { mesh } = equation;
  const region = new Region(mesh);
  const l2 = { form: massForm(), region };
  const semi = { form: diffusionForm(mesh.dimension), region };
  const cleared = dirichlet.constraints.clearing();

  const energy = (): Integral[] => {
    const [cells, facets] = [equation.cells, equation.facets].map((terms) =>
      terms.map((part) => ({ ...part, advection: undefined })),
    );
    const { bilinear } = scalarWeakForm({ mesh, cells, facets, dirichlet: [] }, sampleExactly, options);
    const parametric = parametersOf(bilinear).without('t').dimension > 0;
    if (parametric && !options.muEnergyProduct && !problem.parameterRanges) {
      throw new InputError('The energy product depends on parameters. Give muEnergyProduct, or parameterRanges.');
    }
    const mu = options.muEnergyProduct ?? (parametric ? problem.parameterSpace.center() : {});
    return integralsAt(bilinear, { t: 0, ...mu }).map((integral) => symmetricPart(integral, mesh.dimension));
  };
  return {
    l2: lazyOperator(assembler, 'l2', () => [l2]),
    h1: lazyOperator(assembler, 'h1', () => [l2, semi]),
    h1_semi: lazyOperator(assembler, 'h1_semi', () => [semi]),
    l2_0: lazyOperator(assembler, 'l2_0', () => [l2], cleared),
    h1_0: lazyOperator(assembler, 'h1_0', () => [l2, semi], cleared),
    h1_0_semi: lazyOperator(assembler, 'h1_0_semi', () => [semi], cleared),
    energy: lazyOperator(assembler, 'energy', energy, cleared),
  };
}

/** Of the forms without advection, only a diffusion matrix can be unsymmetric. */
function symmetricPart(integral: Integral, d: number): Integral {
  const { form, data } = integral;
  if (form.symmetric || !data) return integral;
  const transposed = (k: number): number => k - (k % (d * d)) + (k % d) * d + Math.floor((k % (d * d)) / d);
  return { ...integral, data: data.map((value, k) => (value + data[transposed(k)]) / 2) };
}
