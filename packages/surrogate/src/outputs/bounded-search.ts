import { lameParameters, type Plane } from '@mor/materials';
import { mapModes, type Modes } from '../combine.js';
import { hookeStresses } from '../fields/kernels.js';
import type { Material, Solid } from '../fields/materials.js';
import { entryOf, type StressName } from '../fields/names.js';
import type { Property } from '../fields/property.js';
import { invariantOf, type StressRecovery } from '../fields/stress.js';
import { ClusterSearch, type Objective } from './cluster-search.js';
import type { Search } from './extreme.js';

/** Whether the gradients in a cluster bound its stresses or fluxes: the law is linear, and each material uniform and isotropic. */
export function hasBounds(solid: Solid): boolean {
  const { physics, materials } = solid;
  if (physics.kind === 'heat')
    return materials.every(({ conductivity }) => conductivity.length === 1 && conductivity[0].uniform);
  return physics.law === 'linear' && materials.every((material) => solid.isPlain(material));
}

/** Searches the sites of a recovery, cluster by cluster. */
export function boundedSearch(
  modes: Modes,
  solid: Solid,
  name: StressName,
  sign: number,
  { sites, gradient }: StressRecovery,
): Search {
  const d = solid.mesh.dimension;
  const isHeat = solid.physics.kind === 'heat';
  const width = isHeat ? d : d * d;
  const gradients = mapModes(modes, gradient.size, (mode, H) => {
    gradient.apply(mode, H);
    // Rotations cause no stress, but would loosen the bounds.
    if (!isHeat) symmetrize(H, d);
  });
  const parts = solid.materials.flatMap((material, k) => {
    const [from, to] = sites.starts.subarray(k);
    if (from === to) return [];
    const own = gradients.map((H) => H.subarray(from * width, to * width));
    return {
      material,
      search: new ClusterSearch({ nodes: sites.nodes.subarray(from, to), width, modes: own }, solid.mesh),
    };
  });
  const objectiveOf = isHeat ? fourierObjective : hookeObjective;
  return (coefficients, mu) => {
    const best = { value: -Infinity, node: -1 };
    for (const { material, search } of parts)
      search.improve(best, coefficients, objectiveOf(solid, material, name, sign, mu));
    return best;
  };
}

function symmetrize(H: Float64Array, d: number): void {
  for (let at = 0; at < H.length; at += d * d)
    for (let i = 1; i < d; i++)
      for (let j = 0; j < i; j++) H[at + i * d + j] = H[at + j * d + i] = (H[at + i * d + j] + H[at + j * d + i]) / 2;
}

function uniformValue(property: Property, mu: Float64Array): number {
  const value = new Float64Array(1);
  property.evaluate(new Float64Array(3), mu, value);
  return value[0];
}

function fourierObjective(
  { mesh }: Solid,
  { conductivity }: Material,
  name: StressName,
  sign: number,
  mu: Float64Array,
): Objective {
  const k = uniformValue(conductivity[0], mu);
  const entry = entryOf(name);
  const magnitude: Objective['value'] = (slopes, at) => {
    let square = 0;
    for (let i = at; i < at + mesh.dimension; i++) square += slopes[i] * slopes[i];
    return sign * Math.abs(k) * Math.sqrt(square);
  };
  return { lipschitz: Math.abs(k), value: entry < 0 ? magnitude : (slopes, at) => -sign * k * slopes[at + entry] };
}

function hookeObjective(
  { mesh, physics }: Solid,
  { moduli }: Material,
  name: StressName,
  sign: number,
  mu: Float64Array,
): Objective {
  const { dimension } = mesh;
  const plane = physics.plane as Plane | undefined;
  const [E, nu] = moduli.map((modulus) => uniformValue(modulus, mu));
  const law = {
    dimension,
    sheet: dimension === 2 && plane === 'stress',
    ...lameParameters(E, nu, { dimension, plane }),
  };
  const entry = entryOf(name);
  const invariant = entry < 0 ? invariantOf(name) : (stress: Float64Array) => stress[entry];
  const site = { from: 0, to: 1 };
  const strain = new Float64Array(dimension * dimension);
  const stress = new Float64Array(6);
  // |σ n| ≤ (√d |λ| + 2μ) |ε|. The von Mises stress feels λ only where the sheet's missing σzz breaks the symmetry.
  const volumetric = Math.sqrt(dimension) * Math.abs(law.lambda);
  const deviatoric = 2 * Math.abs(law.mu);
  return {
    lipschitz:
      name === 'von_mises' ? Math.sqrt(1.5) * deviatoric + (law.sheet ? volumetric : 0) : deviatoric + volumetric,
    value(strains, at) {
      for (let i = 0; i < strain.length; i++) strain[i] = strains[at + i];
      hookeStresses(site, strain, law, stress);
      return sign * invariant(stress);
    },
  };
}
