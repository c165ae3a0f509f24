import { InputError } from '@mor/core';
import { planeStressLaw } from '@mor/materials';
import { loadForm } from '../fem/forms.js';
import { NOT_NEGATIVE } from '../fem/ranges.js';
import type { WeakForm } from '../fem/weak-form.js';
import { Coefficient } from '../physics/coefficient.js';
import { THICKNESS } from '../physics/measure.js';
import { definePhysics } from '../physics/physics.js';
import { following } from './follower.js';
import { holdsOf } from './holds.js';
import { hyperelasticKernels } from './hyperelastic-kernels.js';
import { MATERIAL_KEYS } from './keys.js';
import { addMaterial } from './linear-material.js';
import { hyperelasticEquations } from './nonlinear-equations.js';
import { isOrthotropic } from './orthotropy.js';
import type { ElasticityProblem } from './problem.js';
import { lawOf, LAWS, savedBody } from './saved-body.js';
import { addSpring } from './springs.js';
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
      follow: { type: 'flag', about: 'Under a nonlinear law: the pressure follows the deformed surface.' },
      force: { type: 'vector', about: 'A total force, spread evenly over a group of any dimension.' },
      un: { type: 'value', about: 'The outward normal displacement: 0 is a symmetry plane or a sliding wall.' },
      spring: {
        type: 'principal',
        about: 'Stiffness per area: one along the normal, or one for each axis.',
        range: NOT_NEGATIVE,
      },
    },
  },

  section: ({ plane, thickness }) => ({ revolved: plane === 'axisymmetric', thickness }),

  weakForm({ dimension: d, settings: { law, plane, referenceTemperature }, materials, boundaries }) {
    for (const [cells, constants] of materials) {
      const { density, bodyForce } = constants;
      addMaterial(cells, constants, { dimension: d, plane, referenceTemperature });
      if (density) cells.unused(density, 'the job is static. For the weight, give body_force as density times gravity');
      if (bodyForce) cells.linear(loadForm(d), Coefficient.stack(bodyForce));
    }
    for (const [facets, { displacement = [], traction, pressure, follow, force, un, spring }] of boundaries) {
      displacement.forEach((value, component) => value && facets.impose(value, component));
      if (traction) facets.linear(loadForm(d), Coefficient.stack(traction));
      const pressed = follow ? following(facets, { dimension: d, law, plane }) : facets;
      if (pressure) pressed.linear(loadForm(d), pressure.times(Coefficient.normal.times(-1)));
      if (force) facets.total(loadForm(d), Coefficient.stack(force));
      if (un) facets.imposeNormal(un);
      if (spring) addSpring(facets, spring, d);
    }
  },

  saved: (problem) => savedBody(problem as ElasticityProblem),

  checkDetermined(weakForm, { plane, boundaries, place }, space) {
    const check = plane === 'axisymmetric' ? checkRingSupports : checkSupports;
    check(weakForm.assembler.space, holdsOf(weakForm, space), boundaries[0]?.place ?? place);
    return true;
  },

  nonlinearEquations(weakForm, problem) {
    const law = lawOf(problem);
    if (law.name === 'linear') return undefined;
    refuseLinearFeatures(problem as ElasticityProblem, weakForm, law.name);
    const kernels = hyperelasticKernels(weakForm, problem as ElasticityProblem);
    return hyperelasticEquations(weakForm, problem.plane === 'stress' ? planeStressLaw(law) : law, kernels);
  },
});

function refuseLinearFeatures(
  { plane, materials, boundaries, place, keyPlaces }: ElasticityProblem,
  { dirichlet }: WeakForm,
  law: string,
): void {
  const refuse = (feature: string, at = place): never => {
    throw new InputError(`${feature} needs the linear law, not "${law}". Remove the law, or that feature.`, at);
  };
  if (plane === 'axisymmetric') refuse('an axisymmetric body', keyPlaces?.plane);
  for (const material of materials) {
    if (isOrthotropic(material)) refuse('an orthotropic material', material.keyPlaces?.G ?? material.place);
    if (material.expansion !== undefined) refuse('thermal expansion', material.keyPlaces?.expansion ?? material.place);
  }
  for (const { un, spring, keyPlaces } of boundaries) {
    if (spring !== undefined) refuse('a spring', keyPlaces?.spring);
    if (un !== undefined && dirichlet.oblique) refuse('un on a face that is not normal to an axis', keyPlaces?.un);
  }
}
