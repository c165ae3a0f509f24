// Writes each built package's public API to its api-report.txt. With --check, fails if a report is out of date.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { publicEntries, publicManifests } from '../pack/tarballs.mjs';
import { fail, root } from '../setup/shell.mjs';
import { entryDescriber } from './describe.mjs';

const HEADER = '# The public API. Do not edit; renew with: npm run api';

const packages = [...publicManifests().values()].map(({ name, folder, exports }) => ({
  file: join(folder, 'api-report.txt'),
  entries: publicEntries({ exports }).map(([entry, { types }]) => ({
    title: name + entry.slice(1),
    // The CLI's bundled declarations repeat those of the other packages.
    declarations: join(folder, types.replace('/bundle/', '/')),
  })),
}));
const describe = entryDescriber(packages.flatMap(({ entries }) => entries.map(({ declarations }) => declarations)));

const changes = [];
for (const { file, entries } of packages) {
  const report = `${[HEADER, ...entries.map(({ title, declarations }) => `## ${title}\n${describe(declarations)}`)].join('\n\n')}\n`;
  const recorded = existsSync(file) ? readFileSync(file, 'utf8').replaceAll('\r\n', '\n') : '';
  if (report === recorded) continue;
  changes.push(
    [relative(root, file), ...onlyIn(recorded, report, '-'), ...onlyIn(report, recorded, '+')]
      .slice(0, 12)
      .join('\n  '),
  );
  if (!process.argv.includes('--check')) writeFileSync(file, report);
}

function onlyIn(text, other, sign) {
  const lines = new Set(other.split('\n'));
  return text.split('\n').flatMap((line) => (lines.has(line) ? [] : `${sign} ${line.trim()}`));
}

if (!process.argv.includes('--check')) console.log(`Renewed ${changes.length} of ${packages.length} API reports.`);
else if (changes.length === 0) console.log(`The API reports of ${packages.length} packages are up to date.`);
else
  fail(
    `the public API has changed. If that is meant, run "npm run api" and commit the reports.\n${changes.join('\n')}`,
  );
