// Measures mor beside its peers. docs/benchmarks.md has the method.
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { findCorpus } from '../setup/corpus.mjs';
import { fail, say } from '../setup/shell.mjs';
import { faultOf, judge } from './harness/goals.mjs';
import { commit, describeMachine } from './harness/machine.mjs';
import { measure } from './harness/measure.mjs';
import { readResults, writeJson, writeMarkdown } from './harness/results.mjs';
import { Session } from './harness/session.mjs';
import { isBroken, progressLine, report } from './harness/table.mjs';
import { blockRows } from './rows/block.mjs';
import { growthRows } from './rows/growth.mjs';
import { kernelRows } from './rows/kernels.mjs';
import { neuromRows } from './rows/neurom.mjs';
import { nonlinearRows } from './rows/nonlinear.mjs';
import { pymorRows } from './rows/pymor.mjs';
import { shapeRows } from './rows/shape.mjs';
import { systemRows } from './rows/system.mjs';

const ROWS = [
  ...blockRows,
  ...shapeRows,
  ...nonlinearRows,
  ...neuromRows,
  ...pymorRows,
  ...kernelRows,
  ...systemRows,
  ...growthRows,
];

const USAGE = `Usage: npm run bench -- [ROW...] [OPTION...]

ROW is the start of a name: M6a is one row, M6 is three, and M is all of pyMOR's. Default: every row.

  --json FILE      Write the results to FILE after each row, keeping the other rows that it holds
  --markdown FILE  Write the table of all those results into FILE, above its earlier results for other rows
  --repeats N      Run each side N times. Default: 5; 3 if a run takes over 7 s; 1 if over 20 s
  --no-peers       Run only our side. Peers' results in the JSON file are kept, and marked as earlier
  --no-run         Measure nothing: only print and write what the JSON file holds
  --help           Print this

${ROWS.map(({ name, workload }) => `  ${name.padEnd(5)}${workload}`).join('\n')}`;

function readOptions() {
  const [string, boolean] = [{ type: 'string' }, { type: 'boolean' }];
  const options = {
    json: string,
    markdown: string,
    repeats: string,
    'no-peers': boolean,
    'no-run': boolean,
    help: boolean,
  };
  try {
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    if (values.repeats !== undefined && !/^[1-9]\d*$/.test(values.repeats))
      throw new Error(`--repeats takes a whole number from 1, not "${values.repeats}".`);
    if (values['no-run'] && !values.json) throw new Error('--no-run needs --json FILE.');
    // npm runs scripts from the root of the project.
    const path = (file) => file && resolve(process.env.INIT_CWD ?? '.', file);
    return {
      help: values.help,
      rows: values['no-run'] ? [] : selectRows(positionals),
      json: path(values.json),
      markdown: path(values.markdown),
      repeats: values.repeats && Number(values.repeats),
      withPeers: !values['no-peers'],
    };
  } catch (error) {
    return fail(`${error.message}\nFor the rows and options: npm run bench -- --help`);
  }
}

function selectRows(names) {
  const answersTo = (row, name) => row.name.toLowerCase().startsWith(name.toLowerCase());
  const unknown = names.find((name) => !ROWS.some((row) => answersTo(row, name)));
  if (unknown) throw new Error(`there is no row "${unknown}".`);
  return ROWS.filter((row) => names.length === 0 || names.some((name) => answersTo(row, name)));
}

async function runRow(session, row, { repeats, withPeers }, earlier) {
  const settings = { repeats, fault: (run) => faultOf(row, run) };
  // Where the peer is mor itself, on fewer threads or ranks, it belongs to our side.
  const runsPeer = row.peer && (withPeers || row.peer.label.startsWith('mor'));
  const kept = earlier?.peer?.times && { ...earlier.peer, earlier: true };
  const [ours, peer = kept] = await measure(session, runsPeer ? [row.ours, row.peer] : [row.ours], settings);
  const verdict = judge(row, ours, peer);
  return {
    name: row.name,
    workload: row.workload,
    goal: row.goals.map(({ text }) => text).join('; '),
    ...verdict,
    ratio: peer && !isBroken(verdict) ? peer.seconds / ours.seconds : undefined,
    ours,
    peer,
    date: new Date().toISOString().slice(0, 10),
  };
}

async function save({ json, markdown }, results) {
  if (json) writeJson(json, results);
  if (markdown && results.rows.length > 0) await writeMarkdown(markdown, results);
}

async function runRows(options, results) {
  const session = new Session();
  process.on('exit', () => session.close());
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));

  const measuredAt = commit();
  const byName = new Map(results.rows.map((row) => [row.name, row]));
  for (const row of options.rows) {
    const start = performance.now();
    const result = await runRow(session, row, options, byName.get(row.name));
    say(`[${Math.round((performance.now() - start) / 1000)} s] ${progressLine(result)}`);
    byName.set(row.name, { ...result, commit: measuredAt });
    results.rows = ROWS.flatMap(({ name }) => byName.get(name) ?? []);
    Object.assign(results.versions, session.versions, result.ours.versions, result.peer?.versions);
    await save(options, results);
    if (isBroken(result)) process.exitCode = 1;
  }
}

async function main(options) {
  const results = readResults(options.json, describeMachine());
  // A file that cannot be written should be found before the wait.
  await save(options, results);
  const hasCorpus = options.rows.length > 0 && findCorpus() !== undefined;
  const left = options.rows.filter(({ needsCorpus }) => needsCorpus && !hasCorpus);
  const rows = options.rows.filter((row) => !left.includes(row));
  const notRun = `NOT RUN: rows ${left.map(({ name }) => name).join(', ')}. They need NeuROM's own jobs, which do not ship with mor. Set MOR_CORPUS: see docs/benchmarks.md.`;
  if (left.length > 0) (rows.length === 0 ? fail : say)(notRun);
  if (rows.length > 0) await runRows({ ...options, rows }, results);
  if (results.rows.length === 0) fail(`${options.json} holds no rows yet. Run without --no-run first.`);
  console.log(report(results));
  if (left.length > 0) console.log(`\n${notRun}`);
}

const options = readOptions();
if (options.help) console.log(USAGE);
else await main(options);
