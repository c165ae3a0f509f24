import { InputError } from '@mor/core';
import { planeStressLaw } from '@mor/materials';
import { loadForm } from '../fem/forms.js';
import { Coefficient } from '../physics/coefficient.js';
import { THICKNESS } from '../physics/measure.js';
import { definePhysics } from '../physics/physics.js';
import { MATERIAL_KEYS } from './keys.js';
import { addMaterial } from './linear-material.js';
import { hyperelasticEquations } from './nonlinear-equations.js';
import { isOrthotropic } from './orthotropy.js';
import type { ElasticityProblem } from './problem.js';
import { lawOf, LAWS, savedBody } from './saved-body.js';
import { checkRingSupports, checkSupports } from './supports.js';

/** Static equilibrium of an elastic body. Nonlinear laws take the data of its bilinear form, the bulk and shear moduli. */
export const elasticity = definePhysics({
  kind: 'elasticity',
  unknown: 'vector',
  keys: {
    settings: {
      law: { about: 'Default: linear.', choices: LAWS },
      plane: {
        about: 'Give "stress" for a thin plate, "strain" for a long body, or "axisymmetric" for one of revolution.',
        choices: ['stress', 'strain', 'axisymmetric'],
        dimension: 2,
      },
      thickness: THICKNESS,
      referenceTemperature: { type: 'value', about: 'Where there is no thermal strain. Default: 0.' },
    },
    material: MATERIAL_KEYS,
    boundary: {
      displacement: { type: 'vector', about: 'All components of the displacement.' },
      traction: { type: 'vector', about: 'Force per area; on a bar, a force.' },
      pressure: { type: 'value', about: 'A positive pressure pushes on the body.' },
    },
  },

  section: ({ plane, thickness }) => ({ revolved: plane === 'axisymmetric', thickness }),

  weakForm({ dimension: d, settings: { plane, referenceTemperature }, materials, boundaries }) {
    for (const [cells, constants] of materials) {
      const { density, bodyForce } = constants;
      addMaterial(cells, constants, { dimension: d, plane, referenceTemperature });
      if (density) cells.unused(density, 'the job is static. For the weight, give body_force as density times gravity');
      if (bodyForce) cells.linear(loadForm(d), Coefficient.stack(bodyForce));
    }
    for (const [facets, { displacement = [], traction, pressure }] of boundaries) {
      displacement.forEach((value, component) => value && facets.impose(value, component));
      if (traction) facets.linear(loadForm(d), Coefficient.stack(traction));
      if (pressure) facets.linear(loadForm(d), pressure.times(Coefficient.normal.times(-1)));
    }
  },

  saved: (problem) => savedBody(problem as ElasticityProblem),

  checkDetermined({ assembler, dirichlet }, { plane, boundaries, place }) {
    const check = plane === 'axisymmetric' ? checkRingSupports : checkSupports;
    check(assembler.space, dirichlet.constraints.dofs, boundaries[0]?.place ?? place);
    return true;
  },

  nonlinearEquations(weakForm, problem) {
    const law = lawOf(problem);
    if (law.name === 'linear') return undefined;
    refuseLinearFeatures(problem as ElasticityProblem, law.name);
    return hyperelasticEquations(weakForm, problem.plane === 'stress' ? planeStressLaw(law) : law);
  },
});

function refuseLinearFeatures({ plane, materials, place, keyPlaces }: ElasticityProblem, law: string): void {
  const refuse = (feature: string, at = place): never => {
    throw new InputError(`${feature} needs the linear law, not "${law}". Remove the law, or that feature.`, at);
  };
  if (plane === 'axisymmetric') refuse('an axisymmetric body', keyPlaces?.plane);
  for (const material of materials) {
    if (isOrthotropic(material)) refuse('an orthotropic material', material.keyPlaces?.G ?? material.place);
    if (material.expansion !== undefined) refuse('thermal expansion', material.keyPlaces?.expansion ?? material.place);
  }
}
