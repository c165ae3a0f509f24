export { Coefficient } from './coefficient.js';
export { discretize } from './discretize.js';
export type { Key, PhysicsKeys } from './keys.js';
export { definePhysics, type Physics, type PhysicsProblem } from './physics.js';
export type { Terms } from './terms.js';
