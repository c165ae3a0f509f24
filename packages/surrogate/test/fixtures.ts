import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const folder = fileURLToPath(new URL('fixtures/', import.meta.url));

/** Each saved model in `fixtures/`, with the values that the JSON file of the same name expects of it. */
export const FIXTURES = readdirSync(folder)
  .filter((name) => name.endsWith('.mor'))
  .map((name) => ({
    name,
    path: folder + name,
    bytes: new Uint8Array(readFileSync(folder + name)),
    ...JSON.parse(readFileSync(folder + name.replace(/mor$/, 'json'), 'utf8')),
  }));
