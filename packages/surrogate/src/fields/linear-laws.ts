// The linear laws at a run of sites. Stresses and strains have the entries xx, yy, zz, xy, yz, xz, and shear strains are doubled.
import type { SiteRun } from './kernels.js';
import type { Material, Solid } from './materials.js';
import { PropertyValues } from './property.js';

/** What is known at the sites of a run. */
export interface SiteRunState extends SiteRun {
  /** The gradients at all sites. */
  readonly H: Float64Array;
  /** The hoop strains at all sites, in a body of revolution. */
  readonly hoop: Float64Array | undefined;
  /** The temperatures at all sites, where they were computed. */
  readonly computed: Float64Array | undefined;
  /** Three coordinates for each site of the run. */
  readonly points: Float64Array;
  readonly mu: Float64Array;
}

/** Writes σ = C (ε − α (T − T₀)), six numbers for each site. */
export function hookeLaw(solid: Solid, material: Material, state: SiteRunState, tensors: Float64Array): void {
  const { from, to, H, hoop, computed, points, mu } = state;
  const d = solid.mesh.dimension;
  const size = [1, 4, 6][d - 1];
  const sheet = d === 2 && solid.physics.plane === 'stress';
  const isotropic = material.stiffness.length === 0;
  const constants = new PropertyValues(isotropic ? material.moduli : material.stiffness, points, mu);
  const expansion = new PropertyValues(material.expansion, points, mu);
  const temperatures = new PropertyValues([solid.reference, ...material.temperature], points, mu);
  const strain = new Float64Array(6);
  for (let site = from; site < to; site++) {
    smallStrain(H, site * d * d, d, strain);
    if (hoop) strain[2] = hoop[site];
    if (material.expansion.length > 0) {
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
}

/** Writes q = −K grad T to the first of six numbers for each site. */
export function fourierLaw(solid: Solid, material: Material, state: SiteRunState, tensors: Float64Array): void {
  const { from, to, H, points, mu } = state;
  const d = solid.mesh.dimension;
  const conductivity = new PropertyValues(material.conductivity, points, mu);
  for (let site = from; site < to; site++) {
    const K = conductivity.moveTo(site - from);
    if (K.length > 1) multiplySymmetric(K, d, H, site * d, tensors, 6 * site);
    for (let i = 0; i < d; i++) tensors[6 * site + i] = K.length > 1 ? -tensors[6 * site + i] : -K[0] * H[site * d + i];
  }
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
