import { extname } from 'node:path';
import type { MorJob } from '../job/read-job.js';
import { checkWhereStable } from '../run/check.js';
import type { Outcome } from '../run/outcome.js';
import type { RunLog } from '../run/run-log.js';
import { chooseMethod, DEFAULT_TOLERANCE, defaultTolerance } from './method.js';
import { reduce, solveOnce } from './reduce.js';
import { diskSubject, meshSubject } from './subject.js';

/** Runs a job in mor's own format. */
export async function runMorJob(job: MorJob, log: RunLog): Promise<Outcome> {
  const { toml, settings } = job;
  const { mesh, model, reduction, view } = settings;
  if (mesh && model) throw toml.error(['model'], 'both [mesh] and [model] are given. Keep one.');
  const source = mesh ?? model;
  if (!source) throw toml.error([], 'the table [mesh] is missing. Add it, with file = "Geometries/Part.geo".');
  const fromDisk = model !== undefined || extname(source.file).toLowerCase() === '.ini';
  const subject = await (fromDisk ? diskSubject : meshSubject)(job, source.file, log);
  const { space, exactModel, energy, interpolated } = subject;
  for (const { what, terms, error } of interpolated) {
    const text = `${what} is not separable, so it is interpolated empirically: ${terms} terms, error ${error.toExponential(1)}.`;
    if (error <= (reduction.tolerance ?? DEFAULT_TOLERANCE)) log.note(text);
    else log.warn(`${text} A jump that moves interpolates badly: smooth it, as with tanh.`);
  }

  const solve = (mu = {}): Float64Array => exactModel.solve(exactModel.parameters.pick(mu)).toNdarray().data;
  const common = { view, details: { interpolated } };
  if (space.parameters.dimension === 0) {
    log.stage('solve');
    const surrogate = await solveOnce(subject);
    return { ...common, surrogate, method: 'finite elements', energy: energy?.(surrogate.solve(), {}) };
  }

  const method = chooseMethod(job, subject);
  const tolerance = reduction.tolerance ?? defaultTolerance(method, subject.model.linear);
  log.note(`Reducing ${subject.model.order} unknowns by ${method}, to a tolerance of ${tolerance.toExponential()}.`);
  log.stage('train');
  const { surrogate, history, unstable } = await reduce(job, subject, {
    method,
    tolerance,
    onProgress: log.onProgress,
    sweep: log.sweep,
  });
  const defaults = surrogate.defaults();
  const advice =
    method === 'pod-nn'
      ? 'Loosen it, or use another method.'
      : `Raise max_modes (now ${reduction.max_modes}), narrow the ranges, or loosen it.`;
  return {
    ...common,
    surrogate,
    method,
    check: checkWhereStable(surrogate, solve, { space, linear: subject.model.linear, unstable }, log),
    energy: energy?.(surrogate.solve(defaults), defaults),
    tolerance: { value: tolerance, fromJob: reduction.tolerance !== undefined, cure: advice },
    history: history.map((step, iteration) => ({ ...step, iteration })),
  };
}
