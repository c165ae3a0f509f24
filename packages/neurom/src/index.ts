export { InterpPara } from './network/interp-para.js';
export { NeuROM, type NeuROMOptions } from './network/neurom.js';
export { type PgdOptions, type PgdProblem, type PgdResult, type TrainingStep, trainPgd } from './pgd/train-pgd.js';
export {
  type Body,
  discretizeParametricProblem,
  type ParametricProblem,
  type ParametricProblemName,
} from './problems/parametric.js';
