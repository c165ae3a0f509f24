import { createHash } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cache, fail, run, say } from './shell.mjs';

/** Returns the `bin` folder of a cached virtual environment that holds the given pip requirements. */
export function pythonEnvironment(name, requirements) {
  const key = createHash('sha256').update(requirements.join(' ')).digest('hex').slice(0, 8);
  const folder = join(cache, 'python', `${name}-${key}`);
  const ready = join(folder, 'ready');
  if (!existsSync(ready)) {
    say(`installing ${requirements.join(', ')} in ${folder}.`);
    const installed =
      run('python3', ['-m', 'venv', '--clear', folder]) &&
      run(join(folder, 'bin', 'pip'), ['install', '--quiet', ...requirements]);
    if (!installed) fail('that needs Python 3.11 or later, with venv and pip.');
    writeFileSync(ready, '');
  }
  return join(folder, 'bin');
}
