import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, test } from '@jest/globals';
import { errorAtMost, faster, faultOf, judge } from '../harness/goals.mjs';
import { measure, side } from '../harness/measure.mjs';

const folder = mkdtempSync(join(tmpdir(), 'mor-bench-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

describe('a verdict', () => {
  const row = { goals: [faster(5), errorAtMost(1e-5)] };
  const ours = { label: 'mor', seconds: 1, error: 1e-6, answer: [1, 2] };
  const peer = { label: 'peer', seconds: 6, error: 1e-2, answer: [1, 2] };

  test.each([
    ['met', ours, peer],
    ['missed', ours, { ...peer, seconds: 4 }],
    ['missed', { ...ours, error: 1e-4 }, undefined],
    ['no peer', ours, undefined],
    ['wrong answer', { ...ours, answer: [1, 2.000001] }, peer],
    ['wrong answer', { ...ours, answer: [1, null] }, peer],
    ['wrong answer', ours, { ...peer, wrong: 'too large an error' }],
    ['failed', ours, { label: 'peer', failure: 'it crashed' }],
  ])('%#: %s', (status, mine, theirs) => expect(judge(row, mine, theirs).status).toBe(status));

  test.each([1, NaN, null, undefined])('an error of %p is wrong', (error) => {
    expect(faultOf({ wrongAbove: 0.5 }, { error })).toMatch(/counts as wrong/);
  });
});

const session = { once: (_, work) => work() };
const fault = (run) => faultOf({ wrongAbove: 0.5 }, run);

test('the sides take turns, and one that fails leaves the other to finish', async () => {
  let order = '';
  const named = (label) =>
    side(label, () => {
      if ((order += label) === 'abab') throw new Error('it crashed');
      return { run: { seconds: 1, error: 0 } };
    })('run');
  const results = await measure(session, [named('a'), named('b')], { repeats: 3, fault });
  expect(order).toBe('ababa');
  expect(results).toMatchObject([{ times: [1, 1, 1] }, { failure: 'it crashed' }]);
});

test('a measurement is the run with the median time, and is wrong if any run is', async () => {
  const runs = [3, 9, 1].map((seconds) => ({ run: { seconds, error: seconds === 9 ? 1 : 0 } }));
  const [result] = await measure(session, [side('mor', () => runs.shift())('run')], { repeats: 3, fault });
  expect(result).toMatchObject({ seconds: 3, times: [3, 9, 1], wrong: expect.stringMatching(/wrong/) });
});

describe('the command', () => {
  const script = fileURLToPath(new URL('../bench.mjs', import.meta.url));
  const run = (script, corpus, args) =>
    spawnSync(process.execPath, [script, ...args], {
      encoding: 'utf8',
      env: { ...process.env, INIT_CWD: folder, MOR_CORPUS: corpus, MOR_CACHE: join(folder, 'cache') },
    });
  // Its jobs are missing, so the rows that need them fail.
  mkdirSync(join(folder, 'corpus', 'neurom-jobs'), { recursive: true });
  const bench = (...args) => run(script, 'corpus', args);

  test('goes on after a row that fails, merges runs, and keeps the rest of a page', () => {
    writeFileSync(join(folder, 'page.md'), '# Title\n');
    const options = ['--no-peers', '--repeats', '1', '--json', 'rows.json', '--markdown', 'page.md'];
    expect(bench('M6c', 'N1', ...options).status).toBe(1);
    expect(bench('K1c', ...options).status).toBe(0);
    const { rows } = JSON.parse(readFileSync(join(folder, 'rows.json'), 'utf8'));
    expect(rows.map(({ name, status }) => `${name} ${status}`)).toEqual(['N1 failed', 'M6c no peer', 'K1c no goal']);
    expect(rows[0].reasons[0]).toMatch(/Hole_3\.geo/);
    const page = readFileSync(join(folder, 'page.md'), 'utf8');
    expect(page.match(/^(# Title|\| \w\d\w?)/gm)).toEqual(['# Title', '| N1', '| M6c', '| K1c']);
  });

  test('keeps the rows of a page that it has not measured, under their own commit', () => {
    const table = (...rows) => ['| Row | Ours |', '| --- | --- |', ...rows.map((row) => `| ${row} | 7 s |`)].join('\n');
    const old = ['Old. Measured on 2020, at commit abc.', table('K1c', 'G1'), 'Older. Measured on 2019.', table('K1c')];
    const file = join(folder, 'merged.md');
    writeFileSync(file, ['<!-- benchmark results -->', ...old, '<!-- end of benchmark results -->'].join('\n\n'));
    expect(bench('K1c', '--no-peers', '--repeats', '1', '--markdown', file).status).toBe(0);
    const marks = readFileSync(file, 'utf8').match(/^\| \w\d\w?|commit abc|Older/gm);
    expect(marks).toEqual(['| K1c', 'commit abc', '| G1']);
  });

  test('in a plain clone, says which rows it did not run', () => {
    const clone = join(folder, 'alone', 'mor');
    const top = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
    for (const part of ['bench', 'setup']) {
      cpSync(top(`tools/${part}`), join(clone, 'tools', part), {
        recursive: true,
        filter: (path) => !/(dist|test)$/.test(path),
      });
    }
    for (const name of ['apps', 'packages', 'node_modules', 'tsconfig.json', 'tsconfig.base.json'])
      symlinkSync(top(name), join(clone, name));
    const there = (...rows) => run(join(clone, 'tools/bench/bench.mjs'), '', [...rows, '--no-peers', '--repeats', '1']);
    expect(there('N6', 'K1c')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/\| K1c[^]*NOT RUN: rows N6a, N6b\./),
    });
    expect(there('N1')).toMatchObject({ status: 1, stderr: expect.stringMatching(/NOT RUN: rows N1\./) });
  });

  test('refuses a MOR_CORPUS that is set but wrong', () => {
    expect(run(script, 'nowhere', ['K1c'])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/MOR_CORPUS is .*nowhere/),
    });
  });

  test.each([
    [['X9'], /there is no row "X9"/],
    [['--repeats', '0'], /whole number/],
    [['--json', 'other.json'], /holds no benchmark results/],
  ])('refuses %j', (args, message) => {
    writeFileSync(join(folder, 'other.json'), '{}');
    expect(bench(...args)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
    expect(readFileSync(join(folder, 'other.json'), 'utf8')).toBe('{}');
  });
});
