// Runs the example.mjs of each given folder in that folder, and writes what happened to its outcome.json.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { format } from 'node:util';

for (const folder of process.argv.slice(2)) {
  const outcome = { printed: [] };
  globalThis.printedAt = (line, ...values) => outcome.printed.push({ line, text: format(...values) });
  process.chdir(folder);
  try {
    await import(pathToFileURL(join(folder, 'example.mjs')).href);
  } catch (error) {
    outcome.error = error?.stack ?? String(error);
  }
  writeFileSync(join(folder, 'outcome.json'), JSON.stringify(outcome));
}
