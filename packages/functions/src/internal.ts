// Plumbing between mor's own packages. It carries no promise.
export { checkSamples, stoppingSamples, validationSamples } from './parameters/check-points.js';
export { tolerantCondition } from './functions/condition.js';
export { type Landmarks, landmarksOf } from './functionals/landmarks.js';
export { compileUnchecked } from './functionals/functional.js';
export { withValues } from './language/substitute.js';
export { compileEnclosure } from './functionals/enclosure.js';
export { usesName } from './language/substitute.js';
export { formulasOf } from './functions/formulas.js';
