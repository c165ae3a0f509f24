import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { root } from '../setup/shell.mjs';

/** The licences of mor and of each library with code in an esbuild bundle that was made in `workingFolder`. */
export function licenceNotices({ outputs }, workingFolder) {
  const bundled = Object.values(outputs).flatMap(({ inputs }) =>
    Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0),
  );
  const libraries = new Set(bundled.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  return [root, ...[...libraries].sort()].map((folder) => notice(resolve(workingFolder, folder))).join('\n\n');
}

function notice(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  if (!licence) throw new Error(`${name} is bundled, but has no licence file to go with it.`);
  return `=== ${name} ${version} ===\n\n${readFileSync(join(folder, licence), 'utf8').trim()}`;
}
