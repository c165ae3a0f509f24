import {
  type Discretization,
  discretizeElasticity,
  type ElasticBoundary,
  type ElasticityProblem,
  type ElasticMaterial,
  type Group,
} from '@mor/discretizers';
import type { ParameterSpace } from '@mor/functions';
import { type ElasticLaw, elasticLaw, type LawName } from '@mor/materials';
import { type Mesh, type QuadratureRule, referenceElement } from '@mor/mesh';
import type { StationaryModel } from '@mor/models';

/** An energy per volume W(∇u), proportional to the moduli. Without a `tangent`, differences of `stress` stand in. */
export type EnergyDensity = Pick<ElasticLaw, 'energy' | 'stress'> & Partial<Pick<ElasticLaw, 'name' | 'tangent'>>;

/** Displacements imposed on a group. A component that is `undefined` stays free, and on shared nodes the later entry wins. */
export interface Support extends Pick<ElasticBoundary, 'group' | 'place'> {
  readonly displacement: readonly (number | undefined)[];
}

/**
 * The potential energy ∫ W(∇u) − b·u of a body, on whichever mesh a network has. In 2D it is in plane strain.
 * It is an `ElasticityProblem` of one material, without the mesh. Text is an expression of x, y, z and the parameters.
 */
export interface Solid extends Omit<ElasticMaterial, 'group'>, Pick<ElasticityProblem, 'boundaries'> {
  /** Default `'linear'`. */
  readonly law?: LawName | EnergyDensity | undefined;
  readonly E: number | string;
  /** Default 0. */
  readonly nu?: number | undefined;
  /** The cross-section of a bar. Default 1. */
  readonly area?: number | undefined;
  /** The force b per volume; on a bar, per length. */
  readonly bodyForce?: readonly (number | string)[] | undefined;
  readonly boundaries: readonly Support[];
  /** Inner groups whose nodes never move. Nodes on the boundary or on a support never do. */
  readonly borders?: readonly Group[] | undefined;
  /** Points per cell of a bar. Default 5. */
  readonly integrationPoints?: number | undefined;
  /** How a bar is integrated. Default `'gauss'`. */
  readonly integration?: 'gauss' | 'trapezoidal' | undefined;
}

/** Beyond this many Gauss points, rounding is all that changes. */
const MAX_GAUSS_POINTS = 15;
/** Strains have no unit, so this step suits any problem. */
const STRAIN_STEP = 1e-6;

/** The finite element model of a solid, for direct solves. It always integrates by Gauss points. */
export function discretizeSolid(
  solid: Solid,
  mesh: Mesh,
  parameterSpace?: ParameterSpace,
): Discretization<StationaryModel> {
  return discretizeElasticity(elasticityProblem(solid, mesh, parameterSpace), {
    quadratureOrder: quadratureDegree(solid, mesh),
  });
}

/** The problem of a solid on a mesh. Its modulus may be any that a material takes. */
export function elasticityProblem(
  solid: Omit<Solid, 'E'> & Pick<ElasticMaterial, 'E'>,
  mesh: Mesh,
  parameterSpace?: ParameterSpace,
): ElasticityProblem {
  const { E, nu = 0, area, bodyForce, boundaries, place } = solid;
  const material = { E, bodyForce, place, ...(mesh.dimension === 1 ? { area } : { nu }) };
  return { mesh, parameterSpace, law: lawOf(solid), materials: [material], boundaries };
}

export function lawOf({ law = 'linear' }: Pick<Solid, 'law'>): ElasticLaw {
  if (typeof law === 'string') return elasticLaw(law);
  return {
    // A name that a shipped law has would select that law's shortcuts.
    name: `custom ${law.name ?? 'law'}`,
    energy: (...state) => law.energy(...state),
    stress: (...state) => law.stress(...state),
    tangent: law.tangent?.bind(law) ?? differenceTangent(law),
  };
}

function differenceTangent(density: EnergyDensity): ElasticLaw['tangent'] {
  const [moved, ahead, behind] = [0, 1, 2].map(() => new Float64Array(9));
  return (H, d, lambda, mu, out) => {
    const size = d * d;
    for (let n = 0; n < size; n++) moved[n] = H[n];
    for (let n = 0; n < size; n++) {
      moved[n] = H[n] + STRAIN_STEP;
      density.stress(moved, d, lambda, mu, ahead);
      moved[n] = H[n] - STRAIN_STEP;
      density.stress(moved, d, lambda, mu, behind);
      moved[n] = H[n];
      for (let m = 0; m < size; m++) out[m * size + n] = (ahead[m] - behind[m]) / (2 * STRAIN_STEP);
    }
  };
}

export function isTrapezoidal({ integration }: Solid, mesh: Mesh): boolean {
  return integration === 'trapezoidal' && mesh.dimension === 1;
}

/** The rule for each block of the mesh. Its points move with their cell, which keeps the energy smooth in the nodes. */
export function quadratureRules(solid: Solid, mesh: Mesh): QuadratureRule[] {
  return mesh.blocks.map(({ type }) => {
    if (!isTrapezoidal(solid, mesh)) return referenceElement(type).quadrature(quadratureDegree(solid, mesh));
    const gaps = Math.max((solid.integrationPoints ?? 5) - 1, 1);
    const points = Float64Array.from({ length: gaps + 1 }, (_, i) => (2 * i) / gaps - 1);
    return { points, weights: points.map((_, i) => (i % gaps === 0 ? 1 : 2) / gaps) };
  });
}

function quadratureDegree(solid: Solid, mesh: Mesh): number {
  const isAffine = mesh.blocks.every(({ type }) => referenceElement(type).nodeCount === mesh.dimension + 1);
  const needed = isAffine ? 1 : 2 * mesh.order;
  if (mesh.dimension > 1) return needed;
  const points = (isTrapezoidal(solid, mesh) ? undefined : solid.integrationPoints) ?? 5;
  return Math.max(needed, 2 * Math.min(points, MAX_GAUSS_POINTS) - 1);
}
