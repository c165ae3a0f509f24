import { atMu } from '../describe.js';
import type { Outcome } from '../result/result.js';
import type { RunLog } from '../run-log.js';
import { excessOf, type Finding } from './findings.js';

/** What a finding is about, as a sentence names it. */
export function subjectOf({ kind, name }: Finding): string {
  const subjects = {
    solution: 'the solution',
    differences: 'the temperature differences',
    field: `the ${name} field`,
    output: `"${name}"`,
  };
  return subjects[kind];
}

/** Says how good the model is, and returns whether it missed a tolerance that the job itself set. */
export function reportError({ check, reduction, surrogate, problem, study }: Outcome, log: RunLog): boolean {
  if (!check) return false;
  const [max, mean] = [check.max.toExponential(1), check.mean.toExponential(1)];
  const size = surrogate.parameters.length > 0 ? `${surrogate.modes} mode${surrogate.modes === 1 ? '' : 's'}. ` : '';
  log.note(
    `${size}Error against ${check.samples} full solve${check.samples === 1 ? '' : 's'}: largest ${max}, mean ${mean}.`,
  );
  const { tolerance, training } = reduction;
  if (!tolerance) return false;
  const { goal } = study;
  const missed = check.findings.filter((finding) => excessOf(finding) > 1);
  const rough = problem.interpolated.find(({ error }) => error > tolerance.value);
  const ofData = rough && `The interpolation of ${rough.what} limits it: smooth that, as with tanh.`;

  const nodal = missed.find(({ kind }) => kind === 'solution' || kind === 'differences');
  if (nodal) {
    const subject = nodal.kind === 'solution' ? '' : ` of ${subjectOf(nodal)}`;
    log.warn(
      `the tolerance ${tolerance.value.toExponential()} was missed: the error${subject} ${reaches(nodal)}. ${ofData ?? tolerance.cure}`,
    );
  }
  const outputs = missed.filter(({ kind }) => kind === 'output' || kind === 'field').reverse();
  if (outputs.length > 0) {
    const errors = outputs.map((finding) => `the error of ${subjectOf(finding)} ${reaches(finding)}`);
    const cure = ofData ?? (surrogate.modes >= goal.maxModes ? undefined : training?.cure) ?? tolerance.cure;
    const value = Number(outputs[0].tolerance.toPrecision(12)).toExponential();
    log.warn(`the output tolerance ${value} was missed: ${errors.join('; ')}. ${cure}`);
  }
  return (
    (nodal?.kind === 'solution' && goal.tolerance !== undefined) ||
    (outputs.length > 0 && goal.outputs?.tolerance !== undefined)
  );
}

function reaches({ error, mu, time }: Finding): string {
  const where = atMu(time === undefined ? mu : { ...mu, t: time });
  return error < Infinity
    ? `reaches ${error.toExponential(1)}${where}`
    : `has no bound${where}, where the model gives no value`;
}
