export { Adam, type AdamOptions, Sgd, type SgdOptions } from './first-order.js';
export type { Preconditioner } from './history.js';
export { Lbfgs, type LbfgsOptions } from './lbfgs.js';
export { minimize, type MinimizeOptions, type Minimum } from './minimize.js';
export { cosineSchedule, exponentialSchedule, type Schedule, stepSchedule } from './schedules.js';
export type { Objective, Optimizer, StepOptions, StepResult } from './types.js';
