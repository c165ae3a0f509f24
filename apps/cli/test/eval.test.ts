import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { writeSurrogate } from '@mor/surrogate';
import { bar } from '../../../packages/surrogate/test/models.js';
import { bin, project, rowsOf } from './project.js';

const cases = fileURLToPath(new URL('fixtures/eval', import.meta.url));
const closeTo = (values, digits = 10) => values.map((value) => expect.closeTo(value, digits));
const lastColumn = ({ stdout }) => rowsOf(stdout).map((row) => row.at(-1));

// The values are those of the full finite element solve at k = 2, with no reduction.
describe('a transient model', () => {
  const { neurom, write, run } = project({}, { from: cases });
  const sweep = (csv, ...args) => {
    write('in.csv', csv);
    return neurom('eval', 'out/model.mor', '--sweep', 'in.csv', ...args);
  };
  beforeAll(() => run('time.toml'));

  test.each(['k,time (s)\n2,1\n2,10\n', 'k;Time\nW/(m K);s\n2;1\n2;10\n'])('is swept at the times of %j', (csv) => {
    const result = sweep(csv);
    expect(lastColumn(result)).toEqual(closeTo([20.48241, 22.33526], 4));
    expect(result.stderr).not.toMatch(/in\.csv/);
  });

  test.each([
    ['k,t\n2,1\n2,10\n', ['--time', '1'], /in\.csv:3: column "t" is passed over, since the time is 1 for all rows/],
    ['k,t\n3,1\n', ['--mu', 'k=2'], /in\.csv:2: column "k" is passed over, since --mu sets k to 2/],
    ['k\n2\n', ['--time', '10', '--mu', 't=1'], /--time 10 is passed over, since --mu t=1/],
    ['k,t,time (min)\n2,1,5\n', [], /column "time \(min\)" is passed over, since column "t" gives t/],
    ['k,time (ms)\n2,1\n', [], /column "time \(ms\)" is not converted from ms/],
    ['k,T\n2,1\n', [], /column "T" is read as the time/],
  ])('%j with %j draws a warning', (csv, args, warning) => {
    const result = sweep(csv, ...args);
    expect([result.status, result.stderr]).toEqual([0, expect.stringMatching(warning)]);
    expect(lastColumn(result)[0]).toBeCloseTo(20.48241, 4);
  });

  test('a column that looks like the time is pointed out, and a temperature is not', () => {
    const { stdout, stderr } = sweep('k,elapsed (s),T (°C),hot\n2,1,25,20\n');
    expect(stdout).toMatch(/^k,hot\n/);
    expect(stderr.match(/in\.csv.*/g)).toEqual([expect.stringMatching(/"elapsed \(s\)".*end time/)]);
  });

  test('--mu t=1,5 is refused', () => {
    expect(sweep('k\n2\n', '--mu', 't=1,5')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/decimal point/),
    });
  });
});

test('a model that missed its tolerance says so once', async () => {
  const { neurom, run } = project({ 'a.csv': 'Ei,nu,shear\n10000,0.45,-0.001\n1,0.3,0\n' }, { from: cases });
  await run('missed.toml');
  const { status, stderr } = neurom('eval', 'out/model.mor', '--sweep', 'a.csv');
  expect([status, stderr.match(/the tolerance 1e-4 was missed/g)?.length]).toEqual([0, 1]);
});

test('a column past its buckling load is not to be trusted, and one well below it is', async () => {
  // Euler's load is π² E' h² / 48 L² = 0.0063 at E = 4, and 0.016 at E = 10.
  const { neurom, run } = project({ 'a.csv': 'stiffness,load\n10,0.001\n4,0.012\n' }, { from: cases });
  await run('buckled.toml');
  const { status, stderr } = neurom('eval', 'out/model.mor', '--sweep', 'a.csv');
  expect([status, stderr.match(/.*trust.*/gi)]).toEqual([0, [expect.stringMatching(/a\.csv, line 3: .*buckles/)]]);
});

test('rows labelled "# 1" are cases', async () => {
  const csv = 'case,stiffness,load\n# 1,70000,1\n# 2,80000,2\nbase,90000,3\n';
  const { neurom, run } = project({ 'cases.csv': csv }, { from: cases });
  await run('cantilever.toml');
  const rows = rowsOf(neurom('eval', 'out/model.mor', '--sweep', 'cases.csv').stdout);
  expect(rows.map(([stiffness, load]) => [stiffness, load])).toEqual([
    [70000, 1],
    [80000, 2],
    [90000, 3],
  ]);
});

test.each([
  ['rim1.toml', 0],
  ['rim2.toml', 2],
])('%s has a value all round its curved rim, and a point outside names its line', async (job, digits) => {
  const rim = [1, 2, 3, 4, 5].map((angle) => `${2 * Math.cos(angle)},${2 * Math.sin(angle)}\n`).join('');
  const { neurom, run } = project({ 'on.csv': `x,y\n${rim}`, 'off.csv': `x,y\n${rim}0,2.1\n` }, { from: cases });
  const { summary } = await run(job);
  // 100 / (1 + 2 ln 2)
  expect([summary.outputs.skin, ...lastColumn(neurom('eval', 'out/model.mor', '--points', 'on.csv'))]).toEqual(
    closeTo(Array(6).fill(41.906), digits),
  );
  expect(neurom('eval', 'out/model.mor', '--points', 'off.csv')).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/off\.csv:7: .*outside the mesh/),
  });
});

test.each([
  ['layers.toml', 'sxx', [3, 210], { polymer_near: 3, steel_near: 210 }],
  ['formula.toml', 'syy', [1, 200], { a: 200, b: 1, pb: 1 }],
])('in %s the outputs and the cell data keep two materials apart', async (job, field, stresses, outputs) => {
  const { run, read } = project({}, { from: cases });
  const { summary } = await run(job);
  expect(Object.keys(outputs).map((name) => summary.outputs[name])).toEqual(closeTo(Object.values(outputs), 6));
  const [, base64] = new RegExp(`<CellData>[^]*Name="${field}"[^>]*>([^<]*)`).exec(read('out/solution.vtu'));
  const cells = new Float64Array(Uint8Array.from(Buffer.from(base64, 'base64').subarray(4)).buffer);
  expect([...new Set(cells.toSorted().map((value) => Number(value.toFixed(6))))]).toEqual(stresses);
});

describe('with u = k² x + k q (1 - x) x', () => {
  const end = { name: 'end', mean: 'u', group: 'right' };
  const { neurom, write, folder, read } = project({
    'plain.mor': writeSurrogate(bar({ outputs: [end] })),
    'named.mor': writeSurrogate(
      bar({ outputs: ['k', '__proto__', '1'].map((name, i) => ({ name, value: 'u', at: [i / 2] })) }),
    ),
    'doubtful.mor': writeSurrogate(
      bar({
        outputs: [end],
        error: { max: 0.62, mean: 0.1, samples: 9 },
        tolerance: 1e-4,
        untrusted: [{ reason: 'it buckles.', points: [[1, 3]], margin: 0.1 }],
      }),
    ),
    'points.csv': 'x,y\n0.5,0\n1,7\n',
  });
  const shell = (script) =>
    spawnSync('bash', ['-c', script, '-', process.execPath, bin], { cwd: folder, encoding: 'utf8' });

  test('outputs keep their order and values, whatever their names', () => {
    write('in.csv', 'k,q\n2,0\n');
    const { stdout, stderr } = neurom('eval', 'named.mor', '--sweep', 'in.csv');
    expect(stdout).toMatch(/^k,q,k_output,__proto__,1\n/);
    expect(rowsOf(stdout)).toEqual([closeTo([2, 0, 0, 2, 4])]);
    expect(stderr).toMatch(/output "k" is printed as "k_output"/);
  });

  test('a sweep warns once, and names the rows not to trust', () => {
    write('in.csv', 'k,q\n1,3\n1.1,2.9\n50,0\n1,3\n');
    expect(neurom('eval', 'doubtful.mor', '--sweep', 'in.csv').stderr.trim().split('\n')).toEqual([
      expect.stringMatching(/^warning: the tolerance 1e-4 was missed.*6\.2e-1/),
      expect.stringMatching(/^warning: in\.csv, lines 2 to 3, 5: do not trust .* it buckles/),
    ]);
  });

  test('the other modes warn too, and of a coordinate that the model lacks', () => {
    const at = (q, ...args) => neurom('eval', 'doubtful.mor', '--mu', 'k=1', '--mu', `q=${q}`, ...args).stderr;
    expect(at(0)).toMatch(/^warning: the tolerance.*\n$/);
    expect(at(3, '--points', 'points.csv')).toMatch(/points\.csv:3: column "y".*1D[^]*tolerance[^]*buckles/);
  });

  test.each(['eval plain.mor --mu k=1 --mu q=0', '--help'])('neurom %s fails when its output is cut', (args) => {
    const failure = { status: 2, stderr: expect.stringMatching(/^error: cannot write to standard output.*\n$/) };
    expect(shell(`"$@" ${args} > /dev/full`)).toMatchObject(failure);
    write('cut.txt', 'x'.repeat(1000));
    expect(shell(`ulimit -f 1; "$@" ${args} >> cut.txt`)).toMatchObject(failure);
  });

  test('a million rows pass through a pipe in a small heap, and a bad last one leaves no table', () => {
    write('in.csv', `k,q\n${'2,0\n3,1\n'.repeat(500_000)}`);
    const sweep = '"$1" --max-old-space-size=48 "$2" eval plain.mor --sweep /dev/stdin';
    expect(shell(`cat in.csv | ${sweep} > all.csv`)).toMatchObject({ status: 0, stderr: '' });
    const lines = read('all.csv').trim().split('\n');
    expect(lines.length).toBe(1_000_001);
    expect(rowsOf([...new Set(lines)].join('\n'))).toEqual([closeTo([2, 0, 4]), closeTo([3, 1, 9])]);
    expect(shell(`(head -n 100000 in.csv; echo 2,9) | ${sweep}`)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(/stdin:100001: q = 9 is outside/),
    });
  });
});
