import type { ProgressOption } from '@mor/core';
import { InstationaryModel, type StationaryModel } from '@mor/models';
import type { PgdResult } from '@mor/neurom';
import type { Sweep } from '@mor/reductors';
import { ConstantMap, Surrogate } from '@mor/surrogate';
import type { MorJob } from '../job/read-job.js';
import type { Method } from './method.js';
import type { Subject } from './subject.js';

interface Reduced extends Pick<PgdResult, 'unstable'> {
  readonly surrogate: Surrogate;
  readonly history: readonly { modes: number; error: number; loss?: number | undefined }[];
}

export async function reduce(
  { toml, settings }: MorJob,
  subject: Subject,
  { method, ...goal }: { method: Method; tolerance: number; sweep: Sweep | undefined } & ProgressOption,
): Promise<Reduced> {
  const { max_modes: maxModes, seed, refine_parameters: refineParameters } = settings.reduction;
  const { model, exactModel, space, data } = subject;
  const options = { ...goal, maxModes, seed };
  const blame = <T>(run: () => T): T => toml.at(['reduction', 'method'], run);

  if (method === 'pgd') {
    const { NeuROM, trainPgd } = await import('@mor/neurom');
    const network = new NeuROM(data.mesh ?? model.order, space, { components: data.components });
    const problem = { ...subject, model: model as StationaryModel, exactModel: exactModel as StationaryModel };
    const trained = blame(() => trainPgd(network, problem, { ...options, refineParameters }));
    return { surrogate: network.toSurrogate(data), ...trained };
  }
  const { reduceByNetwork, reduceByProjection } = await import('@mor/reductors');
  const reduction = blame(() =>
    method === 'pod-nn'
      ? reduceByNetwork(subject, space, options)
      : reduceByProjection(subject, space, { ...options, method, product: model.products.energy_0 }),
  );
  return { surrogate: reduction.toSurrogate(data), history: reduction.history };
}

/** With no parameters, the saved model is the solution itself. */
export async function solveOnce({ exactModel: model, data }: Subject): Promise<Surrogate> {
  const U = model.solve();
  if (!(model instanceof InstationaryModel)) {
    return new Surrogate({ parameters: [], ...data, basis: U.toNdarray(), map: new ConstantMap(Float64Array.of(1)) });
  }
  // The states of a trajectory are nearly dependent, so few modes hold them all to rounding.
  const { modes, coefficients } = (await import('@mor/reductors')).pod(U, { rtol: 1e-13 });
  return new Surrogate({
    parameters: [],
    ...data,
    basis: modes.toNdarray(),
    map: new ConstantMap(coefficients),
    times: model.times,
  });
}
