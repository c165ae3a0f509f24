import { basename, extname, resolve } from 'node:path';
import { readBytes } from '@mor/core/node';
import { readSurrogate, type Surrogate, writeSurrogate } from '@mor/surrogate';
import { requireFile } from '../job/paths.js';
import type { NeuromJob } from '../job/read-job.js';
import type { Outcome } from '../run/outcome.js';
import type { RunLog } from '../run/run-log.js';

const FOLDER = 'Trained_models';
export const PREVIOUS_MODEL = ['training', 'PreviousModel'];

/** The model that the job starts from, if any. */
export function previousModel({ toml, settings }: NeuromJob, log: RunLog): Surrogate | undefined {
  const { LoadPreviousModel, PreviousModel } = settings.training;
  if (!LoadPreviousModel) return undefined;
  if (!PreviousModel) {
    throw toml.error(
      ['training', 'LoadPreviousModel'],
      `training.PreviousModel is missing. It names the file in ${FOLDER} to start from.`,
    );
  }
  const file = requireFile(toml, PREVIOUS_MODEL, `${FOLDER}/${PreviousModel}`);
  const model = readSurrogate(readBytes(file), { file });
  log.note(`Starting from ${file}.`);
  return model;
}

/** The file that `SaveModel` asks for. It goes to the working folder, where a later job looks for it. */
export function savedModelFile({ toml, settings }: NeuromJob, { surrogate, check }: Outcome): Outcome['files'] {
  const { SaveModel, Saved_model_name } = settings.postprocess;
  if (!SaveModel) return undefined;
  const name = basename(toml.file, extname(toml.file));
  const error = check && { max: check.max, mean: check.mean, samples: check.samples };
  return { [resolve(FOLDER, Saved_model_name || `${name}.mor`)]: writeSurrogate(surrogate.with({ name, error })) };
}
