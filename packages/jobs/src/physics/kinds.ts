import type { Physics } from '@mor/discretizers';
import { heat } from '@mor/discretizers/internal';
import { elasticity } from './elasticity.js';
import { thermoelasticity } from './thermoelasticity.js';

/** Every physics that a job can name. */
export const PHYSICS: readonly Physics[] = [elasticity, heat, thermoelasticity];
