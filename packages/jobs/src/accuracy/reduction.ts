import type { Mu } from '@mor/functions';
import { checkSamples } from '@mor/functions/internal';
import type { Surrogate, SurrogateCheck } from '@mor/surrogate';
import { relativeErrors } from '@mor/surrogate/internal';
import { outputToleranceOf, type Reduction } from '../methods/method.js';
import type { FullProblem } from '../problem.js';
import type { Run } from '../run-log.js';
import type { Study } from '../study.js';
import { type Deviation, Deviations } from './deviations.js';
import type { ErrorSamples } from './estimate.js';
import { FieldProbe } from './field-probe.js';
import { excessOf, type Finding, findingsOf } from './findings.js';
import { zeroTemperature } from './given-temperatures.js';
import { scalesOf } from './scales.js';
import { acrossJumps, around, overDecades, searchBudget } from './search-samples.js';
import { TrueSolves } from './true-solves.js';

/** How a model compares with solutions of the true equations. */
export interface ReductionCheck extends SurrogateCheck {
  /** The largest relative residual of those solutions, if they were iterated only as far as the check needs. */
  readonly residual?: number | undefined;
  /** The errors of the job's quantities, if they are to be stated. */
  readonly quantities: ErrorSamples | undefined;
  /** The worst error of each thing that training aims for. The first is that of the solution. */
  readonly findings: readonly Finding[];
  readonly solves: TrueSolves;
}

/** A model, and what it was made from. */
export interface Trained {
  readonly problem: FullProblem;
  readonly reduction: Reduction;
  readonly surrogate: Surrogate;
}

/** What earlier checks of the same problem leave to the next. */
export interface Earlier {
  readonly count: number;
  /** Where they found their worst errors. */
  readonly worst: readonly Mu[];
}

/** Each step of the climb to the worst error looks this far, as a share of the ranges, with this share of the budget. */
const CLIMB = [
  { radius: 0.2, share: 0.25 },
  { radius: 0.06, share: 0.15 },
];
const SPREAD_SHARE = 0.6;
/** A jump that moves gets a dense scan besides. */
const JUMP_SOLVES = { least: 16, perBudget: 2 };
/** A step needs so many solves, around at most so many errors, which have reached this share of their tolerance. */
const STEP = { solves: 4, centres: 3, excess: 0.1 };

/**
 * Compares a model with full solves: at the defaults, at the corners of the space, and at points that training never
 * used. In mor's own format it then searches for the worst point, as far as the size of the problem allows.
 */
export function checkReduction(
  { problem, reduction, surrogate }: Trained,
  { goal, estimate }: Pick<Study, 'goal' | 'estimate'>,
  run: Run,
  earlier: Earlier = { count: 0, worst: [] },
): ReductionCheck {
  run.log.stage('check');
  const { space, data } = problem;
  const isParametric = space.parameters.dimension > 0;
  const searches = isParametric && goal.outputs !== undefined;
  const hasOutputs = (data.outputs?.length ?? 0) > 0;
  const probe = searches ? FieldProbe.of(problem, surrogate.fieldNames) : undefined;
  const zero = searches ? zeroTemperature(problem) : 0;
  const deviations = new Deviations(problem, surrogate, { quantities: hasOutputs || estimate, probe, zero });
  const { names } = deviations;
  const tolerance = reduction.tolerance?.value ?? Infinity;
  const outputs = searches && hasOutputs ? names : [];
  const criteria = {
    tolerance,
    outputTolerance: outputToleranceOf(goal, tolerance),
    hasZero: zero !== 0,
    field: probe?.kind,
    outputs,
    scales: outputs.length > 0 ? scalesOf(problem, surrogate) : {},
    times: surrogate.data.times,
  };

  const solves = new TrueSolves(problem, reduction, run);
  const found: Deviation[] = [];
  const seen = new Set<string>();
  const look = (samples: readonly Mu[]): void => {
    const keys = samples.map((mu) => space.parameters.flatten(mu).join());
    const fresh = samples.filter((_, i) => !seen.has(keys[i]) && seen.add(keys[i]));
    found.push(...solves.compare(fresh, deviations));
  };
  const budget = searches ? searchBudget(problem) : 0;
  look([
    ...(names.length > 0 || !isParametric ? [surrogate.defaults()] : []),
    ...(isParametric ? checkSamples(space) : []),
    ...earlier.worst,
    ...acrossJumps(problem, searches ? JUMP_SOLVES.least + JUMP_SOLVES.perBudget * budget : 0, earlier.count),
    ...overDecades(space, Math.floor(SPREAD_SHARE * budget), earlier.count),
  ]);
  for (const { radius, share } of CLIMB) {
    const count = Math.floor(share * budget);
    const centres = findingsOf(found, criteria)
      .filter((finding) => excessOf(finding) > STEP.excess)
      .sort((a, b) => excessOf(b) - excessOf(a))
      .map(({ mu }) => mu);
    if (count < STEP.solves || centres.length === 0) break;
    look(around(space, [...new Set(centres)].slice(0, STEP.centres), radius, count));
  }

  const findings = findingsOf(found, criteria);
  const errors = relativeErrors(found.map(({ nodal }) => nodal));
  const [{ error: max, mu: worst }] = findings;
  const mean = Math.min(max, errors.reduce((a, b) => a + b) / errors.length);
  const quantities = names.length > 0 ? errorSamples(found, names) : undefined;
  return { max, mean, samples: found.length, worst, errors, residual: solves.residual, quantities, findings, solves };
}

function errorSamples(found: readonly Deviation[], names: readonly string[]): ErrorSamples {
  const all = found.flatMap(({ errors }) => [...errors]);
  const column = (q: number): Float64Array => Float64Array.from(all.filter((_, i) => i % names.length === q));
  return { samples: found.map(({ mu }) => mu), errors: Object.fromEntries(names.map((name, q) => [name, column(q)])) };
}
