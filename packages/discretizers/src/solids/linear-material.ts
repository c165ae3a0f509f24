import { elasticityForm, straightGradientDegree } from '../fem/forms.js';
import { strainForm, stressLoadForm } from '../fem/strain-form.js';
import { uniformStrainEnergy } from '../fem/uniform-strain.js';
import { Coefficient } from '../physics/coefficient.js';
import { upperTriangle } from '../physics/formula.js';
import type { Coefficients } from '../physics/keys.js';
import { orientation } from '../physics/material-axes.js';
import type { Terms } from '../physics/terms.js';
import type { MATERIAL_KEYS } from './keys.js';
import { relativeModuli } from './moduli.js';
import { isOrthotropic, Orthotropy } from './orthotropy.js';
import type { ElasticityProblem, ElasticMaterial } from './problem.js';
import { solidStrain, strainPairs } from './strains.js';

type Constants = Coefficients<typeof MATERIAL_KEYS>;

/** What holds for all materials of a body. */
export interface SolidSettings {
  readonly dimension: number;
  readonly plane: ElasticityProblem['plane'];
  readonly referenceTemperature: Coefficient | undefined;
}

/** In the hoop strain's company, the parts of C that the bulk and the shear modulus multiply. */
const VOLUMETRIC = Coefficient.constant(upperTriangle(4, (_, j) => (j < 3 ? 1 : 0)));
const DEVIATORIC = Coefficient.constant(
  upperTriangle(4, (i, j) => (j < 3 ? 2 * Number(i === j) - 2 / 3 : Number(i === j))),
);

/** Adds ∫ ε(v) : C ε(u) to the left-hand side, and ∫ ε(v) : C α (T − T₀) to the right. */
export function addMaterial(cells: Terms, constants: Constants, settings: SolidSettings): void {
  const { dimension: d, plane, referenceTemperature } = settings;
  const { E, nu = [], G = [], area, expansion, temperature } = constants;
  const given = cells.given as ElasticMaterial;
  checkConstants(cells, constants, settings);
  const orthotropic = isOrthotropic(given);
  const isotropic = !orthotropic && !Array.isArray(given.expansion);
  const inputs = [...E, ...nu, ...G, ...orientation(cells, constants, { isotropic })];
  const formulas = (): Orthotropy => new Orthotropy(given, d, plane === 'stress');
  const strain = solidStrain(d, plane === 'axisymmetric');
  const section = area ?? Coefficient.one;
  // A bar has λ = 0 and 2μ = E A.
  const [bulk, shear] = d === 1 ? [section, section.times(0.5)] : relativeModuli(nu[0], d, plane);

  if (orthotropic) {
    const C = cells.derived('the stiffness', inputs, () => {
      const material = formulas();
      return { entries: material.stiffness(), conditions: material.conditions };
    });
    const form = strainForm(strain, plane === 'axisymmetric' ? {} : { straightDegree: straightGradientDegree });
    cells.bilinear(d === 3 ? { ...form, setUniform: uniformStrainEnergy(strain) } : form, C);
  } else if (plane === 'axisymmetric') {
    cells.bilinear(strainForm(strain), E[0].times(bulk.times(VOLUMETRIC).plus(shear.times(DEVIATORIC))));
  } else cells.bilinear(elasticityForm(d), E[0].times(Coefficient.stack([bulk, shear])));

  if (expansion && !temperature) cells.unused(expansion[0], 'the material has no temperature. Give it one');
  if (temperature && !expansion) cells.unused(temperature, 'the material has no expansion. Give it one');
  if (!expansion || !temperature) return;
  // Held on all sides, a solid takes the stress 3 κ α per degree, a sheet 2 κ α, and a bar E α.
  const held = d === 1 ? section : plane === 'stress' ? bulk.times(2) : relativeModuli(nu[0], 3, undefined)[0].times(3);
  const normals = Coefficient.constant(strainPairs(d).map(([i, j]) => Number(i === j)));
  const perDegree = isotropic
    ? expansion[0].times(E[0]).times(held).times(normals)
    : cells.derived('the thermal stress', [...expansion, ...inputs], () => {
        const material = formulas();
        return { entries: material.thermalStress(), conditions: material.conditions };
      });
  const rise = referenceTemperature ? temperature.plus(referenceTemperature.times(-1)) : temperature;
  cells.scaledLoad(stressLoadForm(strain), perDegree, rise);
}

function checkConstants(cells: Terms, constants: Constants, { dimension: d, plane }: SolidSettings): void {
  const given = cells.given as ElasticMaterial;
  if (d > 1 && constants.area) cells.refuse(`has an area, which only a bar has. Remove it in ${d}D.`, 'area');
  if (d > 1 && !constants.nu) cells.refuse('has no nu. Give it a number or an expression.');
  const entries = { E: 'E1, E2, E3', nu: 'ν12, ν13, ν23', G: 'G12, G13, G23', expansion: 'α1, α2, α3' };
  for (const key of ['E', 'nu', 'G', 'expansion'] as const) {
    const list: unknown = given[key];
    if (d === 1 && (Array.isArray(list) || (key === 'G' && list !== undefined)))
      cells.refuse(
        `is orthotropic by its ${key}, but a bar has one direction. Give only single values, and no G.`,
        key,
      );
    if (!Array.isArray(list)) continue;
    // A sheet needs only the constants in its plane.
    const inPlane = key === 'E' || key === 'expansion' ? 2 : 1;
    if (list.length !== 3 && !(plane === 'stress' && list.length === inPlane))
      cells.refuse(`has a list of ${list.length} as its ${key}. Give one value, or [${entries[key]}].`, key);
  }
  if (isOrthotropic(given) && !constants.G)
    cells.refuse('is orthotropic, so its shear moduli do not follow from E and nu. Give G = [G12, G13, G23].');
}
