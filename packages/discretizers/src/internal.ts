// Plumbing between mor's own packages. It carries no promise.
export { heat } from './heat/heat.js';
export type { Keys } from './physics/keys.js';
export type { Statement } from './physics/weak-form.js';
export { elasticity } from './solids/elasticity.js';
export { savedBody } from './solids/saved-body.js';
export { fieldGradient, scatter } from './solids/point-kernels.js';
export { describePoint } from './fem/region.js';
export { sampleExactly } from './fem/sampling.js';
export type { Traced } from './physics/terms.js';
export { diffusionRate } from './physics/diffusion-rate.js';
export { cellEnergies } from './fem/cell-energies.js';
export { fixedCells } from './fem/groups.js';
export { gradientDegree } from './fem/forms.js';
export type { Field } from './fem/field.js';
export { integralsAt } from './fem/weak-form.js';
export { type Reaction, reactionOf, type ReactionTerms } from './reactions/reaction.js';
export { quadraturePoints } from './fem/quadrature-points.js';
export { loadField, splitIntegrals } from './fem/weak-form.js';
