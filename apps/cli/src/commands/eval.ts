import { once } from 'node:events';
import { InputError } from '@mor/core';
import { writeFiles } from '@mor/core/node';
import type { Mu } from '@mor/functions';
import type { EvaluationOptions, Surrogate } from '@mor/surrogate';
import { loadSurrogate } from '@mor/surrogate/node';
import { readColumns } from '../input/csv.js';
import { csvHeader } from '@mor/core/internal';
import { fieldsFile, isDisplacement, standingWarnings } from '@mor/surrogate/internal';
import { printWarning } from '../terminal/reporter.js';

interface EvalOptions extends EvaluationOptions {
  readonly mu?: string[];
  readonly points?: string;
  readonly vtu?: string;
  readonly sweep?: string;
}

/** All rows are computed before the first is printed, so an error never leaves half a table. */
interface Table {
  readonly names: readonly string[];
  readonly rows: number;
  row(i: number): readonly number[];
}

const AXES = ['x', 'y', 'z'];

export async function evaluate(file: string, options: EvalOptions): Promise<void> {
  const surrogate = loadSurrogate(file);
  const { mu, time = options.time } = parseAssignments(options.mu ?? [], surrogate);
  const at = { time, extrapolate: options.extrapolate };
  if (options.sweep !== undefined) {
    if (options.points ?? options.vtu)
      throw new InputError('--sweep prints outputs, so it cannot go with --points or --vtu. Run them apart.');
    if (surrogate.outputNames.length === 0) {
      throw new InputError(
        'this model has no outputs to sweep. Add an [outputs] table to its job, or use --mu and --points.',
        { file },
      );
    }
    return print(sweep(surrogate, options.sweep, mu, at));
  }
  const { mesh } = surrogate.data;
  if (!mesh && (options.points ?? options.vtu))
    throw new InputError('this model has no mesh, so --points and --vtu do not apply.', { file });
  const table = withHint(() => solution(surrogate, options.points, mu, at));
  surrogate.warningsAt(mu, at).forEach(printWarning);
  if (mesh && options.vtu !== undefined)
    writeFiles({ [options.vtu]: fieldsFile(surrogate, mesh, mu, { ...at, onWarning: printWarning }) });
  return print(table);
}

function parseAssignments(assignments: readonly string[], surrogate: Surrogate): { mu: Mu; time?: number } {
  const values = new Map<string, number[]>();
  for (const assignment of assignments) {
    const [, name, list = ''] = /^\s*([^=]+?)\s*=(.*)$/.exec(assignment) ?? [];
    const numbers = list.split(',').map((text) => (text.trim() === '' ? NaN : Number(text)));
    if (!numbers.every(Number.isFinite))
      throw new InputError(
        `--mu ${assignment}: expected a name and a number, as in --mu E=0.004. Repeat --mu for each parameter.`,
      );
    if (values.has(name)) throw new InputError(`--mu ${name} is given twice. Keep one.`);
    values.set(name, numbers);
  }
  const time = surrogate.data.times && values.get('t')?.[0];
  if (time !== undefined) values.delete('t');
  return {
    mu: Object.fromEntries([...values].map(([name, numbers]) => [name, numbers.length === 1 ? numbers[0] : numbers])),
    time,
  };
}

function solution(surrogate: Surrogate, pointsFile: string | undefined, mu: Mu, at: EvaluationOptions): Table {
  const { components, data } = surrogate;
  if (surrogate.dofs === 0) {
    const outputs = surrogate.outputs(mu, at);
    return { names: Object.keys(outputs), rows: 1, row: () => Object.values(outputs) };
  }
  const u = surrogate.solve(mu, at);
  if (!data.mesh) return { names: ['dof', 'u'], rows: u.length, row: (i) => [i, u[i]] };

  const { dimension, nodes, nodeCount } = data.mesh;
  const axes = AXES.slice(0, dimension);
  const names = [...axes, ...(isDisplacement(surrogate) ? axes.map((axis) => `u${axis}`) : ['u'])];
  if (pointsFile === undefined) {
    const slice = (values: Float64Array, width: number, i: number): Float64Array =>
      values.subarray(i * width, (i + 1) * width);
    return { names, rows: nodeCount, row: (i) => [...slice(nodes, dimension, i), ...slice(u, components, i)] };
  }
  const rows = readColumns(
    pointsFile,
    axes.map((axis) => ({ names: [axis] })),
  ).map(({ line, values }) => {
    const point = Float64Array.from(values as number[]);
    return [...point, ...withHint(() => surrogate.sample(point, mu, at), { file: pointsFile, line })];
  });
  return { names, rows: rows.length, row: (i) => rows[i] };
}

/** Parameters that `--mu` fixes need no column. */
function sweep(surrogate: Surrogate, file: string, fixed: Mu, at: EvaluationOptions): Table {
  const swept = surrogate.parameters.filter(
    ({ name, aliases = [] }) => ![name, ...aliases].some((each) => Object.hasOwn(fixed, each)),
  );
  const columns = swept.flatMap(({ name, aliases = [], size = 1 }) =>
    Array.from({ length: size }, (_, i) => ({
      names: [name, ...aliases].map((each) => (size === 1 ? each : `${each}[${i}]`)),
    })),
  );
  const timeColumn = surrogate.data.times && at.time === undefined ? [{ names: ['t', 'time'], optional: true }] : [];
  if (columns.length + timeColumn.length === 0)
    throw new InputError('no parameter is left to sweep. Drop --sweep, or a --mu.');

  const input = readColumns(file, [...columns, ...timeColumn]);
  const standing = standingWarnings(surrogate.data);
  const untrusted = new Map<string, number[]>();
  const rows = input.map(({ line, values }) => {
    const numbers = values.filter((value) => value !== undefined);
    let next = 0;
    const mu = {
      ...fixed,
      ...Object.fromEntries(swept.map(({ name, size = 1 }) => [name, numbers.slice(next, (next += size))])),
    };
    const outputs = withHint(() => surrogate.outputs(mu, { ...at, time: at.time ?? numbers[next] }), { file, line });
    for (const warning of surrogate.warningsAt(mu, at).slice(standing.length)) {
      if (!untrusted.has(warning)) untrusted.set(warning, []);
      untrusted.get(warning)!.push(line);
    }
    return [...numbers, ...surrogate.outputNames.map((name) => outputs[name])];
  });
  standing.forEach(printWarning);
  for (const [warning, lines] of untrusted) printWarning(`${file}, lines ${lines.join(', ')}: ${warning}`);
  const given = [...columns, ...timeColumn].filter((_, c) => input[0].values[c] !== undefined);
  return {
    names: [...given.map(({ names }) => names[0]), ...surrogate.outputNames],
    rows: rows.length,
    row: (i) => rows[i],
  };
}

/** Puts a library's error in the command line's terms, at the row that caused it. */
function withHint<T>(compute: () => T, place = {}): T {
  try {
    return compute();
  } catch (error) {
    if (!(error instanceof InputError) || error.place.file !== undefined) throw error;
    throw new InputError(error.message.replace('ask to extrapolate', 'pass --extrapolate'), { ...place, cause: error });
  }
}

async function print(table: Table): Promise<void> {
  let text = csvHeader(table.names);
  for (let i = 0; i < table.rows; i++) {
    text += `${table.row(i).join(',')}\n`;
    if (text.length < 1 << 16) continue;
    if (!process.stdout.write(text)) await once(process.stdout, 'drain');
    text = '';
  }
  process.stdout.write(text);
}
