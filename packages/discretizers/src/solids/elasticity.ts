import { type ElasticLaw, elasticLaw, planeStressLaw } from '@mor/materials';
import type { SurrogatePhysics } from '@mor/surrogate';
import { elasticityForm, loadForm } from '../fem/forms.js';
import { POSITIVE, type Range } from '../fem/ranges.js';
import { Coefficient } from '../physics/coefficient.js';
import { definePhysics } from '../physics/physics.js';
import { relativeModuli } from './moduli.js';
import { hyperelasticEquations } from './nonlinear-equations.js';
import type { ElasticityProblem } from './problem.js';
import { checkSupports } from './supports.js';

const LAWS = ['linear', 'saint-venant-kirchhoff', 'neo-hookean'] as const;
const POISSON_RATIO: Range = {
  low: -1,
  high: 0.5,
  advice: "Poisson's ratio must be above -1 and below 0.5 (for rubber, take 0.49)",
};

/** Static equilibrium of an isotropic elastic body. The data of its bilinear form are the bulk and shear moduli. */
export const elasticity = definePhysics({
  kind: 'elasticity',
  unknown: 'vector',
  keys: {
    settings: {
      law: { about: 'Default: linear.', choices: LAWS },
      plane: {
        about: 'Give "stress" for a thin plate, or "strain" for a long body.',
        choices: ['stress', 'strain'],
        dimension: 2,
      },
    },
    material: {
      E: { type: 'value', about: "Young's modulus.", required: true, range: POSITIVE },
      nu: { type: 'value', about: "Poisson's ratio. A bar needs none.", range: POISSON_RATIO },
      area: { type: 'value', about: 'In 1D: the cross-section. Default: 1.', range: POSITIVE },
      bodyForce: { type: 'vector', about: 'Force per volume; on a bar, per length.' },
    },
    boundary: {
      displacement: { type: 'vector', about: 'All components of the displacement.' },
      traction: { type: 'vector', about: 'Force per area; on a bar, a force.' },
      pressure: { type: 'value', about: 'A positive pressure pushes on the body.' },
    },
  },

  weakForm({ dimension: d, settings: { plane }, materials, boundaries }) {
    for (const [cells, { E, nu, area, bodyForce }] of materials) {
      if (d > 1 && area) cells.refuse(`has an area, which only a bar has. Remove it in ${d}D.`, 'area');
      if (d > 1 && !nu) cells.refuse('has no nu. Give it a number or an expression.');
      const section = area ?? Coefficient.one;
      // A bar has λ = 0 and 2μ = E A.
      const relative = d === 1 ? [section, section.times(0.5)] : relativeModuli(nu!, d, plane);
      cells.bilinear(elasticityForm(d), E.times(Coefficient.stack(relative)));
      if (bodyForce) cells.linear(loadForm(d), Coefficient.stack(bodyForce));
    }
    for (const [facets, { displacement = [], traction, pressure }] of boundaries) {
      displacement.forEach((value, component) => value && facets.impose(value, component));
      if (traction) facets.linear(loadForm(d), Coefficient.stack(traction));
      if (pressure) facets.linear(loadForm(d), pressure.times(Coefficient.normal.times(-1)));
    }
  },

  saved: (problem) => savedBody(problem as ElasticityProblem),

  checkDetermined({ assembler, dirichlet }, { boundaries, place }) {
    checkSupports(assembler.space, dirichlet.constraints.dofs, boundaries[0]?.place ?? place);
    return true;
  },

  nonlinearEquations(weakForm, problem) {
    const law = lawOf(problem);
    if (law.name === 'linear') return undefined;
    return hyperelasticEquations(weakForm, problem.plane === 'stress' ? planeStressLaw(law) : law);
  },
});

function lawOf({ law = 'linear' }: Pick<ElasticityProblem, 'law'>): ElasticLaw {
  return typeof law === 'string' ? elasticLaw(law) : law;
}

/** What a saved model needs for its stresses, unless the law or a modulus is given as code. */
export function savedBody(problem: ElasticityProblem): SurrogatePhysics | undefined {
  const { mesh, plane = mesh.dimension === 2 ? 'strain' : undefined, materials } = problem;
  const law = LAWS.find((name) => name === lawOf(problem).name);
  // A saved model lets the later material win, so the one that fills the rest goes first.
  const layered = materials.toSorted((a, b) => Number(a.group !== undefined) - Number(b.group !== undefined));
  const written = layered.flatMap(({ group, E, nu = 0 }) =>
    typeof E === 'object' || typeof nu === 'object' ? [] : { group, E: String(E), nu: String(nu) },
  );
  return law && written.length === materials.length
    ? { kind: 'elasticity', law, plane, materials: written }
    : undefined;
}
