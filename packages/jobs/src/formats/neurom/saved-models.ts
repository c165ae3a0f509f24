import { readSurrogate, type Surrogate, writeSurrogate } from '@mor/surrogate';
import { requireFile } from '../../input/paths.js';
import type { NeuromJob } from './schema.js';
import type { Files } from '../../study.js';
import type { Run } from '../../run-log.js';

const FOLDER = 'Trained_models';
export const PREVIOUS_MODEL = ['training', 'PreviousModel'];

/** The model that the job starts from, if any. */
export async function previousModel({ toml, settings }: NeuromJob, { host, log }: Run): Promise<Surrogate | undefined> {
  const { LoadPreviousModel, PreviousModel } = settings.training;
  if (!LoadPreviousModel) return undefined;
  if (!PreviousModel) {
    throw toml.error(
      ['training', 'LoadPreviousModel'],
      `training.PreviousModel is missing. It names the file in ${FOLDER} to start from.`,
    );
  }
  const file = await requireFile(host, toml, PREVIOUS_MODEL, `${FOLDER}/${PreviousModel}`);
  const model = readSurrogate(await host.read(file), { file });
  log.note(`Starting from ${file}.`);
  return model;
}

/** The file that `SaveModel` asks for. It goes to the working folder, where a later job looks for it. */
export function savedModelFile({ settings }: NeuromJob, surrogate: Surrogate): Files {
  const { SaveModel, Saved_model_name } = settings.postprocess;
  return SaveModel
    ? { [`${FOLDER}/${Saved_model_name || `${surrogate.data.name}.mor`}`]: writeSurrogate(surrogate) }
    : {};
}
