import { InputError } from '@mor/core';
import { TomlFile } from '../input/toml.js';
import { validate } from '../input/validate.js';
import type { NeuromSettings } from '../neurom-format/schema.js';
import type { MorSettings } from '../mor-format/schema.js';

/** A job in NeuROM's format. */
export interface NeuromJob {
  readonly format: 'neurom';
  readonly toml: TomlFile;
  readonly settings: NeuromSettings;
}

/** A job in mor's own format. */
export interface MorJob {
  readonly format: 'mor';
  readonly toml: TomlFile;
  readonly settings: MorSettings;
}

export type Job = NeuromJob | MorJob;

const NEUROM_TABLES = ['geometry', 'interpolation', 'DirichletDictionryList'];

/** Reads and validates a job file of either format. */
export async function readJob(file: string, onWarning: (warning: string) => void): Promise<Job> {
  const toml = new TomlFile(file);
  if (Object.keys(toml.data).length === 0)
    throw new InputError('the job is empty. "neurom init my-job" writes one to start from.', { file });
  if (!('mesh' in toml.data) && NEUROM_TABLES.some((table) => table in toml.data)) {
    const { neuromSchema } = await import('../neurom-format/schema.js');
    return { format: 'neurom', toml, settings: validate(toml, neuromSchema, { onUnknownKey: onWarning }) };
  }
  const { morSchema } = await import('../mor-format/schema.js');
  return { format: 'mor', toml, settings: validate(toml, morSchema) };
}
