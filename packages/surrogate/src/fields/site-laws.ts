// The law of one material at its sites. Stresses and strains have the entries xx, yy, zz, xy, yz, xz, and shear strains are doubled.
import { cauchyStress, type ElasticLaw, elasticLaw, lameParameters, type Plane } from '@mor/materials';
import { SiteFunction } from '../maps/sampled/kernels/site-function.js';
import { hookeStresses, type SiteRun } from './kernels.js';
import type { Material, Solid } from './materials.js';
import { PropertyValues } from './property.js';

/** The sites of one material. */
export interface MaterialSites extends SiteRun {
  /** Three coordinates for each. */
  readonly points: Float64Array;
}

/** What is known at all sites. */
export interface SiteState {
  /** The gradients. */
  readonly H: Float64Array;
  /** The hoop strains, in a body of revolution. */
  readonly hoop: Float64Array | undefined;
  /** The temperatures, where they were computed. */
  readonly computed: Float64Array | undefined;
  readonly mu: Float64Array;
}

/** Writes the stress or the flux of some sites, with room for six numbers at each. */
export type SiteLaw = (state: SiteState, tensors: Float64Array) => void;

export function siteLaw(solid: Solid, material: Material, sites: MaterialSites): SiteLaw {
  const { physics } = solid;
  if (physics.kind === 'heat' && material.nonlinearConductivity) return nonlinearFourierLaw(solid, material, sites);
  if (physics.kind === 'heat') return fourierLaw(solid, material, sites);
  if (physics.law !== 'linear') return nonlinearLaw(solid, material, sites, elasticLaw(physics.law));
  return (solid.isPlain(material) ? plainLaw : hookeLaw)(solid, material, sites);
}

/** q = −K grad T. */
function fourierLaw({ mesh }: Solid, material: Material, { from, to, points }: MaterialSites): SiteLaw {
  const d = mesh.dimension;
  const conductivity = new PropertyValues(material.conductivity, points);
  return ({ H, mu }, tensors) => {
    conductivity.update(mu);
    for (let site = from; site < to; site++) {
      const K = conductivity.moveTo(site - from);
      if (K.length > 1) multiplySymmetric(K, d, H, site * d, tensors, 6 * site);
      for (let i = 0; i < d; i++)
        tensors[6 * site + i] = K.length > 1 ? -tensors[6 * site + i] : -K[0] * H[site * d + i];
    }
  };
}

/** q = −k(T) grad T. */
function nonlinearFourierLaw({ mesh, parameters }: Solid, material: Material, sites: MaterialSites): SiteLaw {
  const { from, to, points } = sites;
  const d = mesh.dimension;
  const conductivity = new SiteFunction(material.nonlinearConductivity, { variables: parameters, points });
  return ({ H, computed, mu }, tensors) => {
    conductivity.update(mu);
    for (let site = from; site < to; site++) {
      const k = conductivity.value(site - from, computed![site]);
      for (let i = 0; i < d; i++) tensors[6 * site + i] = k >= 0 ? -k * H[site * d + i] : NaN;
    }
  };
}

/** σ = C (ε − α (T − T₀)). */
function hookeLaw(solid: Solid, material: Material, { from, to, points }: MaterialSites): SiteLaw {
  const d = solid.mesh.dimension;
  const size = [1, 4, 6][d - 1];
  const sheet = d === 2 && solid.physics.plane === 'stress';
  const isotropic = material.stiffness.length === 0;
  const expands = material.expansion.length > 0;
  const constants = new PropertyValues(isotropic ? material.moduli : material.stiffness, points);
  const expansion = new PropertyValues(material.expansion, points);
  const temperatures = new PropertyValues([solid.reference, ...material.temperature], points);
  const strain = new Float64Array(6);
  return ({ H, hoop, computed, mu }, tensors) => {
    for (const values of [constants, expansion, temperatures]) values.update(mu);
    for (let site = from; site < to; site++) {
      smallStrain(H, site * d * d, d, strain);
      if (hoop) strain[2] = hoop[site];
      if (expands) {
        const alpha = expansion.moveTo(site - from);
        const T = temperatures.moveTo(site - from);
        const rise = (computed ? computed[site] : T[1]) - T[0];
        if (alpha.length === 1) for (let i = 0; i < 3; i++) strain[i] -= alpha[0] * rise;
        else for (let i = 0; i < size; i++) strain[i] -= alpha[i] * rise;
      }
      const C = constants.moveTo(site - from);
      if (!isotropic) multiplySymmetric(C, size, strain, 0, tensors, 6 * site);
      else if (d === 1) tensors[6 * site] = C[0] * strain[0];
      else isotropicStress(C[0], C[1], sheet, strain, tensors, 6 * site);
    }
  };
}

/** The same by the tuned kernel, for a material that is no more than two numbers. */
function plainLaw({ mesh: { dimension }, physics }: Solid, material: Material, sites: MaterialSites): SiteLaw {
  const plane = physics.plane as Plane | undefined;
  const sheet = dimension === 2 && plane === 'stress';
  const moduli = new PropertyValues(material.moduli, sites.points);
  return ({ H, mu }, tensors) => {
    const [E, nu] = moduli.update(mu).values;
    hookeStresses(sites, H, { dimension, sheet, ...lameParameters(E, nu, { dimension, plane }) }, tensors);
  };
}

function nonlinearLaw({ mesh, physics }: Solid, material: Material, sites: MaterialSites, law: ElasticLaw): SiteLaw {
  const { from, to, points } = sites;
  const d = mesh.dimension;
  const moduli = new PropertyValues(material.moduli, points);
  const gradient = new Float64Array(d * d);
  const stress = new Float64Array(6);
  return ({ H, mu }, tensors) => {
    moduli.update(mu);
    for (let site = from; site < to; site++) {
      const constants = moduli.moveTo(site - from);
      for (let i = 0; i < d * d; i++) gradient[i] = H[site * d * d + i];
      cauchyStress(law, gradient, d, constants[0], constants[1], physics.plane as Plane | undefined, stress);
      // A law's formula still gives numbers for a state that it does not admit.
      const admitted = law.energy(gradient, d, 1, 1) !== Infinity;
      for (let i = 0; i < 6; i++) tensors[6 * site + i] = admitted ? stress[i] : NaN;
    }
  };
}

function smallStrain(H: Float64Array, h: number, d: number, strain: Float64Array): void {
  strain[0] = H[h];
  strain[1] = d > 1 ? H[h + d + 1] : 0;
  strain[2] = d > 2 ? H[h + 8] : 0;
  strain[3] = d > 1 ? H[h + 1] + H[h + d] : 0;
  strain[4] = d > 2 ? H[h + 5] + H[h + 7] : 0;
  strain[5] = d > 2 ? H[h + 2] + H[h + 6] : 0;
}

function isotropicStress(
  E: number,
  nu: number,
  sheet: boolean,
  strain: Float64Array,
  out: Float64Array,
  at: number,
): void {
  const shear = E / (2 * (1 + nu));
  const lambda = (2 * shear * nu) / (sheet ? 1 - nu : 1 - 2 * nu);
  const normals = sheet ? 2 : 3;
  const pressure = lambda * (strain[0] + strain[1] + (sheet ? 0 : strain[2]));
  for (let i = 0; i < normals; i++) out[at + i] = pressure + 2 * shear * strain[i];
  for (let i = 3; i < 6; i++) out[at + i] = shear * strain[i];
}

/** Writes A x, for the upper triangle of a symmetric A, row after row. */
function multiplySymmetric(
  A: Float64Array,
  size: number,
  x: Float64Array,
  from: number,
  out: Float64Array,
  at: number,
): void {
  for (let i = 0; i < size; i++) out[at + i] = 0;
  for (let i = 0, k = 0; i < size; i++) {
    out[at + i] += A[k++] * x[from + i];
    for (let j = i + 1; j < size; j++, k++) {
      out[at + i] += A[k] * x[from + j];
      out[at + j] += A[k] * x[from + i];
    }
  }
}
