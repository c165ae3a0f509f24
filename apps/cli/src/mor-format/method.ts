import { InstationaryModel } from '@mor/models';
import type { MorJob } from '../job/read-job.js';
import type { MorSettings } from './schema.js';
import type { Subject } from './subject.js';

export type Method = NonNullable<MorSettings['reduction']['method']>;

/** A nonlinear PGD solves on a grid over all parameters, which outgrows any budget beyond this many. */
const MAX_NONLINEAR_PGD_PARAMETERS = 3;

/** The job's method, or the best for its problem. One that cannot work is refused with one that can. */
export function chooseMethod({ toml, settings }: MorJob, { model, space, coercivityBound }: Subject): Method {
  const fewParameters = space.parameters.dimension <= MAX_NONLINEAR_PGD_PARAMETERS;
  const best = model.linear ? (coercivityBound ? 'greedy' : 'pod') : fewParameters ? 'pgd' : 'pod-nn';
  const { method = best } = settings.reduction;
  const refuse = (reason: string): Error =>
    toml.error(['reduction', 'method'], `method "${method}" ${reason}. Use "${best}".`);
  if (method === 'pgd' && model instanceof InstationaryModel)
    throw refuse('minimises an energy, which a transient problem does not have');
  if (!model.linear && (method === 'greedy' || method === 'pod'))
    throw refuse('projects a linear model, and this law is nonlinear');
  if (!model.linear && method === 'pgd' && !fewParameters)
    throw refuse(`takes at most ${MAX_NONLINEAR_PGD_PARAMETERS} parameters with a nonlinear law`);
  return method;
}

/** For linear problems. */
export const DEFAULT_TOLERANCE = 1e-4;

export function defaultTolerance(method: Method, linear: boolean): number {
  return method === 'pod-nn' ? 1e-2 : linear ? DEFAULT_TOLERANCE : 1e-3;
}
