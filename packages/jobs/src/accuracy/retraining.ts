import type { Mu } from '@mor/functions';
import type { Reduction } from '../methods/method.js';
import type { Run } from '../run-log.js';
import type { Study } from '../study.js';
import { excessOf, type Finding } from './findings.js';
import { checkReduction, type ReductionCheck, type Trained } from './reduction.js';
import { subjectOf } from './reduction-report.js';

/** A model and its check, unless it is the full solution itself. */
export interface Checked extends Trained {
  readonly check: ReductionCheck | undefined;
}

const MAX_RETRAININGS = 3;
/** Values that the check did not look at can be worse, so outputs are to stay below this share of their tolerance. */
const MARGIN = 0.7;
/** A new training aims at this share of a tolerance. */
const AIM = 0.3;
/** The solution misses its tolerance where training did not look. Those values cure more than a tighter aim does. */
const LEAST_FACTOR_OF_SOLUTION = 0.25;
/** In the choice between two models, the tolerance of the solution counts as so many outputs. */
const WEIGHT_OF_SOLUTION = 10;

/**
 * Checks a model. While it misses a tolerance that its method can reach, it trains on to a smaller nodal error and
 * with the worst points among its samples, and is checked at new points. The errors of outputs fall with the nodal one.
 */
export function checkAndRetrain(first: Reduction, study: Study, run: Run): Checked {
  const problem = first.problem();
  const trainedBy = (reduction: Reduction): Trained => ({
    problem,
    reduction,
    surrogate: reduction.toSurrogate(problem.data),
  });
  let trained = trainedBy(first);
  if (first.isFullSolve) return { ...trained, check: undefined };
  let check = checkReduction(trained, study, run);
  const worst = new Set<Mu>();
  for (let count = 1; count <= MAX_RETRAININGS; count++) {
    const next = nextAim(trained, check, study);
    if (!next) break;
    const { finding, tolerance } = next;
    run.log.note(
      `The error of ${subjectOf(finding)} reaches ${finding.error.toExponential(1)}, so training goes on to ${tolerance.toExponential(0)}.`,
    );
    for (const { mu } of check.findings.filter(fallsShort)) worst.add(mu);
    run.log.stage('train');
    const again = trainedBy(trained.reduction.training!.again({ tolerance, samples: [...worst] }));
    const checked = checkReduction(again, study, run, { count, worst: [...worst] });
    if (shortfall(checked) >= shortfall(check)) break;
    [trained, check] = [again, checked];
  }
  check.solves.warnIfUnstable(run.log);
  return { ...trained, check };
}

function isNodal({ kind }: Finding): boolean {
  return kind === 'solution' || kind === 'differences';
}

function fallsShort(finding: Finding): boolean {
  return excessOf(finding) > (isNodal(finding) ? 1 : MARGIN);
}

/** The nodal error that should meet all tolerances within reach. There is none if training can do no more. */
function nextAim(
  { problem, reduction: { training, history, unstable }, surrogate }: Trained,
  { findings }: ReductionCheck,
  { goal }: Study,
): { finding: Finding; tolerance: number } | undefined {
  if (!training || surrogate.modes >= goal.maxModes || history!.at(-1)!.error! > training.aim) return undefined;
  // Neither poor data nor the edge of stability get better with more training.
  if (unstable || problem.interpolated.some(({ error }) => error > findings[0].tolerance)) return undefined;
  const trainedFor = findings.findLast(isNodal)!;
  const reached = Math.min(training.aim, trainedFor.error);
  return findings
    .filter(fallsShort)
    .map((finding) => {
      const factor = AIM / excessOf(finding);
      const tolerance =
        finding === trainedFor ? training.aim * Math.max(factor, LEAST_FACTOR_OF_SOLUTION) : reached * factor;
      return { finding, tolerance };
    })
    .filter(({ tolerance }) => tolerance >= AIM * training.finest && training.aim > training.finest)
    .map(({ finding, tolerance }) => ({ finding, tolerance: Math.max(tolerance, training.finest) }))
    .sort((a, b) => a.tolerance - b.tolerance)
    .at(0);
}

/** The decades by which all tolerances together are missed. */
function shortfall({ findings }: ReductionCheck): number {
  const decades = (finding: Finding): number =>
    isNodal(finding)
      ? WEIGHT_OF_SOLUTION * Math.log10(Math.max(1, excessOf(finding)))
      : Math.log10(Math.max(1, Math.min(excessOf(finding), Number.MAX_SAFE_INTEGER) / MARGIN));
  return findings.reduce((sum, finding) => sum + decades(finding), 0);
}
