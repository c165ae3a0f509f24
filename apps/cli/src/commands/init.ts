import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { didYouMean, InputError } from '@mor/core';
import { readBytes, readText, writeFiles } from '@mor/core/node';
import { examplesFolder } from '../installation.js';

/** Writes an example as `job.toml`, with its geometry and the schema for editors. It overwrites nothing. */
export async function init(folder: string, example: string): Promise<void> {
  const names = readdirSync(join(examplesFolder, 'Configurations')).map((file) => basename(file, '.toml'));
  if (!names.includes(example)) {
    throw new InputError(
      `there is no example "${example}". The examples are ${names.join(', ')}.${didYouMean(example, names)}`,
    );
  }
  const job = readText(join(examplesFolder, 'Configurations', `${example}.toml`));
  const files: Record<string, string | Uint8Array> = { 'job.toml': job };
  if (job.includes('[mesh]')) {
    files['job.toml'] = `#:schema ./job.schema.json\n${job}`;
    files['job.schema.json'] = `${JSON.stringify((await import('@mor/jobs')).jobSchema(), null, 2)}\n`;
  }
  // Ready-made meshes come after their geometry, since only a newer one is used.
  const geometry = /^(?:Name = "|file = "Geometries\/)(\w+)/m.exec(job)![1];
  for (const file of readdirSync(join(examplesFolder, 'Geometries')).sort((a, b) => a.length - b.length)) {
    if (file.startsWith(`${geometry}.`) || file.startsWith(`${geometry}_order_`)) {
      files[join('Geometries', file)] = readBytes(join(examplesFolder, 'Geometries', file));
    }
  }

  const taken = Object.keys(files).find((file) => existsSync(join(folder, file)));
  if (taken)
    throw new InputError('this file exists, and init overwrites nothing. Choose a new folder.', {
      file: join(folder, taken),
    });
  writeFiles(Object.fromEntries(Object.entries(files).map(([file, content]) => [join(folder, file), content])));
  const path = join(folder, 'job.toml');
  process.stderr.write(
    `Wrote the ${example} example. Run it with: neurom -cf ${/\s/.test(path) ? `"${path}"` : path}\n`,
  );
}
