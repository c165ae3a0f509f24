// The files of results. A run adds its rows to those that are there.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { fail } from '../../setup/shell.mjs';
import { report } from './table.mjs';

const [START, END] = ['<!-- benchmark results -->', '<!-- end of benchmark results -->'];

/** The results in `file`, or none if it is not there yet. */
export function readResults(file, machine) {
  if (!file || !existsSync(file)) return { machine, versions: {}, rows: [] };
  let results;
  try {
    results = JSON.parse(readFileSync(file, 'utf8'));
  } catch (error) {
    fail(`${file} cannot be read (${error.message}). Name another file after --json.`);
  }
  if (!Array.isArray(results?.rows) || !results.machine || !results.versions)
    fail(`${file} holds no benchmark results. Name another file after --json.`);
  if (results.machine.cpu !== machine.cpu || results.machine.cores !== machine.cores)
    fail(
      `${file} was measured on ${results.machine.cores} cores of ${results.machine.cpu}. Name another file after --json.`,
    );
  return results;
}

export const writeJson = (file, results) => replace(file, `${JSON.stringify(results, null, 2)}\n`);

/** Puts the report between the two markers of a page, or at its end if it has none. Other rows' results stay below it. */
export async function writeMarkdown(file, results) {
  const page = existsSync(file) ? readFileSync(file, 'utf8') : '';
  const [start, end] = [page.indexOf(START), page.indexOf(END)];
  const [before, after] =
    start >= 0 && end > start ? [page.slice(0, start), page.slice(end + END.length)] : [`${page}\n`, ''];
  const earlier = start >= 0 && end > start ? withoutRows(page.slice(start + START.length, end), results.rows) : '';
  const text = `${before}${START}\n\n${report(results)}\n\n${earlier}\n\n${END}${after}`;
  replace(file, await format(text, { ...(await resolveConfig(file)), parser: 'markdown' }));
}

/** Takes `rows` out of earlier reports, each of which keeps its own date and commit. What is left empty goes too. */
function withoutRows(reports, rows) {
  const nameIn = (line) => /^[|-] ([A-Z]\d+[a-z]?)\b/.exec(line)?.[1];
  const isReplaced = (line) => rows.some(({ name }) => name === nameIn(line));
  const hasRows = (text) => text.split('\n').some(nameIn);
  return reports
    .split(/^(?=.* Measured on )/m)
    .map((text) =>
      text
        .split('\n')
        .filter((line) => !isReplaced(line))
        .join('\n'),
    )
    .filter(hasRows)
    .flatMap((text) => text.split('\n\n').filter((block) => !block.startsWith('|') || hasRows(block)))
    .join('\n\n');
}

/** An interrupted run leaves the last whole version. */
function replace(file, text) {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(`${file}.part`, text);
    renameSync(`${file}.part`, file);
  } catch ({ code }) {
    fail(`${file} cannot be written (${code}). Name another file.`);
  }
}
