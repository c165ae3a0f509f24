export { checkChoice, checkKeys, checkOptions } from './checks.js';
export { ComputationError, InputError, MorError, type Place, withPlace } from './errors.js';
export { Random } from './random.js';
export { didYouMean } from './suggest.js';
export { decodeText } from './text.js';
export type { Complex, Progress, ProgressOption } from './types.js';
