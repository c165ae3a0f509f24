// Plumbing between mor's own packages. It carries no promise.
export { fieldsFile, inThreeDimensions, isDisplacement } from './fields/fields-file.js';
export { relativeErrors } from './relative-errors.js';
export { standingWarnings } from './warnings.js';
export { FIELD_NAMES } from './fields/names.js';
