export type { Splitting } from './adapt/splitting.js';
export { type BarSolution, barSolution, compareBar, type Comparison } from './bar/analytic.js';
export { trainTwoFields, type TwoFieldOptions } from './bar/two-field.js';
export { trainWeakForm } from './bar/weak-form.js';
export { type CellFields, cellFields } from './energy/cell-fields.js';
export { cpuDevice, type Device, type EnergyInputs, type EnergySetup, type Integrator } from './energy/integrator.js';
export { discretizeSolid, type EnergyDensity, type Solid, type Support } from './energy/solid.js';
export { InterpPara } from './network/interp-para.js';
export { MeshNN } from './network/mesh-nn.js';
export type { Frozen } from './network/network.js';
export { NeuROM, type NeuROMOptions } from './network/neurom.js';
export { type PgdOptions, type PgdProblem, type PgdResult, type TrainingStep, trainPgd } from './pgd/train-pgd.js';
export { BAR_LOAD, WEIGHT } from './problems/loads.js';
export {
  type Body,
  discretizeParametricProblem,
  type ParametricProblem,
  type ParametricProblemName,
  parametricSolid,
} from './problems/parametric.js';
export { descendPgd, type DescendPgdOptions } from './training/descend-pgd.js';
export type { Stage } from './training/stages.js';
export { type FieldEpoch, type FieldOptions, type FieldStage, trainField } from './training/train-field.js';
