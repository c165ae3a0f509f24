import { decodeText, InputError } from '@mor/core';
import type { Physics } from '@mor/discretizers';
import { TomlFile } from '../input/toml.js';
import type { Run } from '../run-log.js';
import type { Study } from '../study.js';

const NEUROM_TABLES = ['geometry', 'interpolation', 'DirichletDictionryList'];

/** Reads a job file of either format. Only the code of that format is loaded. */
export async function readStudy(file: string, run: Run, physics: readonly Physics[] = []): Promise<Study> {
  run.log.stage('read');
  const toml = new TomlFile(file, decodeText(await run.host.read(file), { file }));
  if (Object.keys(toml.data).length === 0)
    throw new InputError('the job is empty. "neurom init my-job" writes one to start from.', { file });
  const isNeurom = !('mesh' in toml.data) && NEUROM_TABLES.some((table) => table in toml.data);
  return isNeurom
    ? (await import('./neurom/study.js')).neuromStudy(toml, run)
    : (await import('./mor/study.js')).morStudy(toml, run, physics);
}
