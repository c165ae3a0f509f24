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
  const licence = licenceText(folder);
  if (!licence) throw new Error(`${name} is bundled, but has no licence text to go with it.`);
  return `=== ${name} ${version} ===\n\n${licence.trim()}`;
}

/** The licence file, or else the section of the README that older libraries have in its place. */
function licenceText(folder) {
  const read = (pattern) => {
    const file = readdirSync(folder).find((name) => pattern.test(name));
    return file && readFileSync(join(folder, file), 'utf8');
  };
  return read(/^licen[cs]e/i) ?? /^#+ *(?:licen[cs]e|credits)\s([^]*)/im.exec(read(/^readme/i) ?? '')?.[1];
}
