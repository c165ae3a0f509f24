import { InputError } from '@mor/core';
import type { Surrogate } from '@mor/surrogate';
import { ERROR_SOURCES, standingWarnings } from '@mor/surrogate/internal';
import { printWarning } from '../terminal/reporter.js';
import { columnsOf, fixedParameters, fixedTime, givenValues, readInput, timeColumn } from './columns.js';
import { hinted, type Setting, withHint } from './setting.js';
import { Table } from './table.js';

/** How many runs of lines a warning names. */
const MAX_RUNS = 10;

/** The outputs for each row of a file. Parameters that `--mu` fixes need no column. */
export function sweep(surrogate: Surrogate, file: string, setting: Setting, { errors }: { errors: boolean }): Table {
  const { outputNames, parameters, data } = surrogate;
  const swept = parameters.filter((parameter) => !givenValues(parameter, setting));
  const sweepsTime = data.times !== undefined && setting.at.time === undefined;
  const columns = [...swept.flatMap(columnsOf), ...(sweepsTime ? [timeColumn(surrogate)] : [])];
  if (columns.length === 0) throw new InputError('no parameter is left to sweep. Drop --sweep, or a --mu.');

  const defaults = surrogate.defaults();
  const mu = { ...setting.mu, ...Object.fromEntries(swept.map(({ name }) => [name, defaults[name]])) };
  const at = { ...setting.at };
  // A fault in the options is not that of the first row.
  withHint(() => surrogate.warningsAt(mu, at));

  const fixed = [...fixedParameters(surrogate, setting), ...(sweepsTime ? [] : [fixedTime(surrogate, setting)])];
  const { header, batches } = readInput(file, columns, {
    fixed,
    known: [...outputNames, ...outputNames.map((name) => `${name}_error`)],
  });
  const given = columns.filter((_, c) => header.positions[c] >= 0).map(({ names }) => names[0]);
  const headings = [...given, ...outputHeadings(outputNames, given)];
  const table = new Table([...headings, ...(errors ? errorHeadings(outputNames, headings) : [])]);
  const unknown = new Lines();
  const standing = standingWarnings(data);
  const untrusted = new Map<string, Lines>();
  for (const rows of batches) {
    for (const { line, values } of rows) {
      let next = 0;
      for (const { name, size = 1 } of swept)
        mu[name] = size === 1 ? values[next++] : values.slice(next, (next += size));
      if (sweepsTime) at.time = values.at(next);
      try {
        const outputs = surrogate.outputs(mu, at);
        for (const value of values) table.add(value);
        for (const name of outputNames) table.add(outputs[name]);
        if (errors) {
          const found = surrogate.outputErrors(mu, at);
          for (const name of outputNames) table.add(found[name].total ?? NaN);
          if (found[outputNames[0]].total === null) unknown.add(line);
        }
      } catch (error) {
        throw hinted(error, { file, line });
      }
      if (!data.untrusted?.length) continue;
      for (const warning of surrogate.warningsAt(mu, at).slice(standing.length))
        untrusted.set(warning, (untrusted.get(warning) ?? new Lines()).add(line));
    }
  }
  standing.forEach(printWarning);
  for (const [warning, lines] of untrusted) printWarning(`${file}, ${lines.describe()}: ${warning}`);
  if (errors) warnOfUnknownErrors(surrogate, file, unknown);
  return table;
}

function errorHeadings(names: readonly string[], taken: readonly string[]): string[] {
  const headings = names.map((name) => `${name}_error`);
  const clash = headings.find((heading) => taken.includes(heading));
  if (clash)
    throw new InputError(`--errors would add a second column "${clash}". Rename that parameter or output in the job.`);
  return headings;
}

function warnOfUnknownErrors({ data: { accuracy } }: Surrogate, file: string, unknown: Lines): void {
  const sources = ERROR_SOURCES.filter((source) => accuracy?.[source] === undefined);
  if (sources.length > 0)
    printWarning(
      `the error columns leave out the ${sources.join(' and ')} error, which the job did not estimate. See mesh.estimate.`,
    );
  if (!unknown.isEmpty())
    printWarning(`${file}, ${unknown.describe()}: the errors are unknown, so their cells are empty.`);
}

/** An output that is named like a parameter or the time gets a heading of its own. */
function outputHeadings(names: readonly string[], given: readonly string[]): string[] {
  const taken = new Set([...given, ...names]);
  return names.map((name) => {
    if (!given.includes(name)) return name;
    let heading = name;
    while (taken.has(heading)) heading += '_output';
    taken.add(heading);
    printWarning(
      `output "${name}" is printed as "${heading}", since an input column has its name. Rename it in the job.`,
    );
    return heading;
  });
}

/** Increasing line numbers, of which the first few runs are kept. */
class Lines {
  private readonly runs: { first: number; last: number }[] = [];
  private others = 0;

  add(line: number): this {
    const run = this.runs.at(-1);
    if (run?.last === line - 1) run.last = line;
    else if (this.runs.length < MAX_RUNS) this.runs.push({ first: line, last: line });
    else this.others++;
    return this;
  }

  isEmpty(): boolean {
    return this.runs.length === 0;
  }

  describe(): string {
    const list = this.runs.map(({ first, last }) => (first === last ? first : `${first} to ${last}`)).join(', ');
    return `${/^\d+$/.test(list) ? 'line' : 'lines'} ${list}${this.others > 0 ? ` and ${this.others} more` : ''}`;
  }
}
