import type { Surrogate, SurrogateParameter } from '@mor/surrogate';
import { answersTo, type Column, type Header } from '../input/csv-header.js';
import { isTimeUnit } from '../input/csv-units.js';
import { type NumberRow, numberIn, readColumns } from '../input/csv.js';
import { printWarning } from '../terminal/reporter.js';
import type { Setting } from './setting.js';

/** A quantity that a file has no say in. A column of it draws a warning at the first row that holds another value. */
export interface FixedColumn extends Column {
  readonly value: number | undefined;
  /** Ends the sentence "it is passed over, since". */
  readonly since: string;
}

/** The columns of a parameter: `name`, or `name[0]`, `name[1]` and so on. */
export function columnsOf({ name, aliases = [], size = 1 }: SurrogateParameter): Column[] {
  return Array.from({ length: size }, (_, i) => ({
    names: [name, ...aliases].map((each) => (size === 1 ? each : `${each}[${i}]`)),
  }));
}

/** The column of the time. A parameter may have taken one of its names. */
export function timeColumn({ parameters }: Surrogate): Column {
  const taken = parameters.flatMap(({ name, aliases = [] }) => [name, ...aliases]);
  return { names: ['t', 'time'].filter((name) => !taken.includes(name)), optional: true, isTime: true };
}

/** The values that `--mu` gives a parameter, if it does. */
export function givenValues({ name, aliases = [] }: SurrogateParameter, { mu }: Setting): number[] | undefined {
  const given = [name, ...aliases].find((each) => Object.hasOwn(mu, each));
  return given === undefined ? undefined : ([mu[given]].flat() as number[]);
}

/** The parameters that `--mu` fixes. */
export function fixedParameters({ parameters }: Surrogate, setting: Setting): FixedColumn[] {
  return parameters.flatMap((parameter) => {
    const values = givenValues(parameter, setting);
    if (!values) return [];
    const since = `--mu sets ${parameter.name} to ${values.join()}`;
    return columnsOf(parameter).map((column, i) => ({ ...column, value: values[i], since }));
  });
}

/** The time, where no column can set it. */
export function fixedTime(surrogate: Surrogate, { at }: Setting): FixedColumn {
  const { times } = surrogate.data;
  const value = at.time ?? times?.at(-1);
  const since = times ? `the time is ${value} for all rows` : 'the model is stationary';
  return { ...timeColumn(surrogate), value, since };
}

/** Reads `columns` of a file, and warns of others that look meant. Those named in `known` are not. */
export function readInput(
  file: string,
  columns: readonly Column[],
  { fixed, known = [] }: { fixed: readonly FixedColumn[]; known?: readonly string[] },
): { header: Header; batches: Iterable<NumberRow[]> } {
  const { header, batches } = readColumns(file, columns, printWarning);
  const { cells, headings, positions } = header;
  const passOver = (at: number, line: number, since: string): void =>
    printWarning(`${file}:${line}: column "${cells[at]}" is passed over, since ${since}.`);
  const watched = new Map<number, FixedColumn>();
  cells.forEach((cell, at) => {
    const c = positions.indexOf(at);
    // Beside a heat model, `T` is as likely to be a measured temperature.
    const isBareT = headings[at].name === 'T' && headings[at].unit === undefined;
    if (c >= 0 && columns[c].isTime && isBareT)
      printWarning(`${file}:${header.line}: column "T" is read as the time. If it is not, rename it.`);
    if (c >= 0 && needsConverting(headings[at].unit, columns[c]))
      printWarning(
        `${file}:${header.line}: column "${cells[at]}" is not converted from ${headings[at].unit}. If that is the job's own unit, leave it out of the file.`,
      );
    if (c >= 0 || known.includes(headings[at].name) || known.includes(cell)) return;
    const names = (column: Column): boolean => answersTo(header, at, column) && !(column.isTime && isBareT);
    const twin = columns.findIndex((column, k) => positions[k] >= 0 && names(column));
    const given = fixed.find(names);
    if (given) watched.set(at, given);
    else if (twin >= 0) passOver(at, header.line, `column "${cells[positions[twin]]}" gives ${columns[twin].names[0]}`);
    else if (columns.some(({ isTime }, k) => isTime && positions[k] < 0) && looksLikeTime(header, at))
      passOver(at, header.line, 'the time needs a column "t". Every row gets the end time');
  });
  function* watching(): Generator<NumberRow[]> {
    for (const rows of batches) {
      for (const [at, { value, since }] of watched) {
        const other = rows.find(({ cells: row }) => isOther(numberIn(row[at]), value));
        if (!other) continue;
        passOver(at, other.line, since);
        watched.delete(at);
      }
      yield rows;
    }
  }
  return { header, batches: watching() };
}

/** A model has no units. But few jobs count in per cent or in other times than seconds, and their range would not tell. */
function needsConverting(unit: string | undefined, { isTime }: Column): boolean {
  if (unit === undefined) return false;
  return unit === '%' || (isTime === true && isTimeUnit(unit) && !/^s(ec(ond)?s?)?$/i.test(unit));
}

/** A cell that holds no number, such as a time of day, contradicts nothing. */
function isOther(number: number, value: number | undefined): boolean {
  return Number.isFinite(number) && number !== value;
}

function looksLikeTime({ headings }: Header, at: number): boolean {
  const { name, unit = '' } = headings[at];
  const isNamedSo = /time|^(zeit|temps|tiempo|tempo|tijd)$/i.test(name) || /^t[^a-zA-Z]/.test(name);
  const isMisspelt = /^(tme|tim|tiem|tmie|itme)$/i.test(name);
  return isNamedSo || isMisspelt || isTimeUnit(unit) || /^(sec(ond)?|minute|hour|day)s?$/i.test(name);
}
