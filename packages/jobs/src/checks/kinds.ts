import { heatHalf } from '../physics/heat-half.js';
import type { FullProblem } from '../problem.js';
import type { RunLog } from '../run-log.js';
import type { Study } from '../study.js';
import type { Check, Checked } from './check.js';
import { deadPressure } from './dead-pressure.js';
import { defaultCapacity } from './default-capacity.js';
import { degreesAsRadians } from './degrees-as-radians.js';
import { innerLoad } from './inner-load.js';
import { innerPressure } from './inner-pressure.js';
import { interpolatedData } from './interpolated-data.js';
import { largeDeformation } from './large-deformation.js';
import { loadOnAxis } from './load-on-axis.js';
import { loadOnSupport } from './load-on-support.js';
import { loadScale } from './load-scale.js';
import { lostDigits } from './lost-digits.js';
import { misfitGroup } from './misfit-group.js';
import { overriddenSupport } from './overridden-support.js';
import { referenceTemperature } from './reference-temperature.js';
import { repeatedLoad } from './repeated-load.js';
import { solidForFace } from './solid-for-face.js';
import { undefinedFormula } from './undefined-formula.js';
import { unjoinedParts } from './unjoined-parts.js';
import { unusedParameter } from './unused-parameter.js';
import { unusedValue } from './unused-value.js';
import { valueAtInterface } from './value-at-interface.js';
import { vanishingLoad } from './vanishing-load.js';

/** Every check of a job, in the order in which they run. */
const CHECKS: readonly Check[] = [
  unjoinedParts,
  misfitGroup,
  solidForFace,
  innerPressure,
  innerLoad,
  unusedParameter,
  unusedValue,
  referenceTemperature,
  loadOnSupport,
  loadOnAxis,
  vanishingLoad,
  repeatedLoad,
  overriddenSupport,
  degreesAsRadians,
  loadScale,
  defaultCapacity,
  interpolatedData,
  largeDeformation,
  deadPressure,
  lostDigits,
  undefinedFormula,
  valueAtInterface,
];

/** Those that also look at the heat half of a thermoelastic problem. The others see it in the whole. */
const OF_HEAT_HALF = [
  innerLoad,
  unusedValue,
  loadOnSupport,
  loadOnAxis,
  vanishingLoad,
  repeatedLoad,
  overriddenSupport,
  degreesAsRadians,
];

/** Runs the checks of one moment. */
export function runChecks<Moment extends keyof Checked>(
  moment: Moment,
  checked: Checked[Moment],
  study: Study,
  log: RunLog,
): void {
  for (const check of CHECKS) check[moment]?.(checked, study, log);
  const heat = moment === 'problem' ? heatHalf(checked as FullProblem) : undefined;
  if (heat) for (const check of OF_HEAT_HALF) check.problem!(heat, study, log);
}
