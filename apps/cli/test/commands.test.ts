import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { bin, examples, project, rowsOf, TENSION } from './project.js';

const MODEL = 'Results/job/model.mor';
const AT = ['--mu', 'stiffness=200', '--mu', 'load=4'];
const closeTo = (rows) => rows.map((row) => row.map((value) => expect.closeTo(value, 10)));

describe('with a finished job', () => {
  const { neurom, read, write, path, folder } = project(TENSION);
  beforeAll(() => expect(neurom('-cf', 'job.toml')).toMatchObject({ status: 0, stdout: '' }));

  test('the results are those of the contract', () => {
    expect(readdirSync(path('Results/job')).sort()).toEqual([
      'index.html',
      'model.mor',
      'solution.vtu',
      'summary.json',
    ]);
    const summary = JSON.parse(read('Results/job/summary.json'));
    expect(summary).toMatchObject({
      dofs: 2 * summary.nodes,
      modes: 1,
      warnings: [],
      seconds: { total: expect.any(Number) },
    });
    expect(summary.error.samples).toBeGreaterThan(4);
    // -σ²V / 2E, at the middle of both ranges.
    expect(summary.energy).toBeCloseTo((-(2.5 ** 2) * 4) / 400, 10);
  });

  test('eval prints every node', () => {
    const { stdout } = neurom('eval', MODEL, ...AT, '--vtu', 'at.vtu');
    expect(stdout).toMatch(/^x,y,ux,uy\n/);
    expect(rowsOf(stdout)).toEqual(closeTo(rowsOf(stdout).map(([x, y]) => [x, y, 0.02 * x, -0.006 * y])));
    expect(read('at.vtu')).toContain('Name="von_mises"');
  });

  const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
  test.each([
    ['plain', 'x,y,z\n1.5,0.25,0\n3,1,0\n'],
    ['reordered, in capitals, with other columns', 'name,Y,X\n"a, b",0.25,1.5\nc,1,3'],
    ['with a title, empty rows and CRLF', '\uFEFFProbe points\r\n\r\nx,y\r\n1.5,0.25\r\n,\r\n3,1\r\n'],
    ['with semicolons and decimal commas', 'sep=;\nx;y\n1,5;0,25\n3;1\n'],
    ['in UTF-16 with tabs', utf16('x\ty\n1.5\t0.25\n3\t1\n')],
    ['in Windows-1252', Buffer.from('Pi\xe8ce\nx,y\n1.5,0.25\n3,1\n', 'latin1')],
  ])('eval reads points %s', (_, content) => {
    write('points.csv', content);
    expect(rowsOf(neurom('eval', MODEL, ...AT, '--points', 'points.csv').stdout)).toEqual(
      closeTo([
        [1.5, 0.25, 0.03, -0.0015],
        [3, 1, 0.06, -0.006],
      ]),
    );
  });

  test('a sweep gives the values, then the outputs', () => {
    write('mu.csv', 'load,stiffness\n1,100\n5,250\n');
    const { stdout } = neurom('eval', MODEL, '--sweep', 'mu.csv');
    expect(stdout).toMatch(/^stiffness,load,stretch,stress\n/);
    expect(rowsOf(stdout)).toEqual(
      closeTo([
        [100, 1, 0.04, 1],
        [250, 5, 0.08, 5],
      ]),
    );
  });

  test('--extrapolate allows a value outside the range', () => {
    write('mu.csv', 'load\n10\n');
    expect(rowsOf(neurom('eval', MODEL, '--mu', 'stiffness=100', '--sweep', 'mu.csv', '--extrapolate').stdout)).toEqual(
      closeTo([[10, 0.4, 10]]),
    );
  });

  test.each([
    [['--mu', 'stiffness=200'], '', /"load" is missing/],
    [['--mu', 'stifness=200', '--mu', 'load=1'], '', /Did you mean "stiffness"/],
    [['--mu', 'stiffness=200', '--mu', 'load=9'], '', /\[0, 5\].*--extrapolate/],
    [['--mu', 'stiffness'], '', /expected a name and a number/],
    [[...AT, '--points', 'bad.csv'], 'x,y\n1,0.5\n9,0.5\n', /bad\.csv:3: .*9, 0\.5/],
    [[...AT, '--points', 'bad.csv'], 'x,y\n1,5,0,5\n', /bad\.csv:2: .*semicolons/],
    [[...AT, '--points', 'bad.csv'], 'x,y\n1,\n', /bad\.csv:2: column "y"/],
    [['--sweep', 'bad.csv'], 'stiffness;load\n1.000;1,5\n', /bad\.csv:2: .*thousands/],
    [['--sweep', 'bad.csv'], 'stiffness,load\n#N/A,1\n100,1\n', /bad\.csv:2: .*#N\/A/],
    [['--sweep', 'bad.csv'], 'stiffness,lod\n100,1\n', /bad\.csv:1: no column is named "load"/],
  ])('eval %j is refused', (args, csv, message) => {
    write('bad.csv', csv);
    expect(neurom('eval', MODEL, ...args)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });

  test('mesh describes a geometry', () => {
    const facts = JSON.parse(neurom('mesh', 'Bar.geo', '--size', '0.5', '--order', '2', '--json').stdout);
    expect(facts).toMatchObject({ dimension: 2, order: 2, measure: expect.closeTo(4, 12) });
    expect(facts.groups).toContainEqual({ dimension: 2, tag: 1, name: 'body' });
  });

  describe('earlier results stay whole', () => {
    const snapshot = () =>
      readdirSync(path('Results/job')).map((name) => [name, readFileSync(path('Results/job', name), 'latin1')]);

    test('after Ctrl-C', async () => {
      const before = snapshot();
      write('slow.toml', TENSION['job.toml'].replace('size = 0.5', 'size = 0.02\norder = 2'));
      const child = spawn(process.execPath, [bin, '-cf', 'slow.toml', '--out', 'Results/job'], { cwd: folder });
      await once(child.stderr, 'data');
      child.kill('SIGINT');
      expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
      expect(snapshot()).toEqual(before);
    });

    test('when a file cannot be written in full', () => {
      const before = snapshot();
      const { status, stderr } = spawnSync(
        'bash',
        ['-c', 'ulimit -f 100; exec "$@"', '-', process.execPath, bin, '-cf', 'job.toml'],
        { cwd: folder, encoding: 'utf8' },
      );
      expect([status, stderr]).toEqual([2, expect.stringMatching(/index\.html: cannot write it/)]);
      expect(snapshot()).toEqual(before);
    });

    test('with two runs at once', async () => {
      const runs = [0, 1].map(() =>
        once(
          spawn(process.execPath, [bin, '-cf', 'job.toml'], {
            cwd: folder,
            env: { ...process.env, MOR_CACHE: path('cache') },
          }),
          'exit',
        ),
      );
      expect((await Promise.all(runs)).map(([status]) => status)).toEqual([0, 0]);
      expect(snapshot()).toHaveLength(4);
      expect(neurom('eval', MODEL, ...AT).status).toBe(0);
    });
  });
});

test('a name that a spreadsheet would run stays text', () => {
  const { neurom } = project({
    ...TENSION,
    'job.toml': TENSION['job.toml'].replace('stretch', `'=cmd,"x"'`),
    'mu.csv': 'load,stiffness\n1,100',
  });
  neurom('-cf', 'job.toml');
  expect(neurom('eval', MODEL, '--sweep', 'mu.csv').stdout).toMatch(/^stiffness,load,"'=cmd,""x""",stress\n/);
});

test('the headline example runs with no mesher, and answers to para_1 and para_2', () => {
  const { folder, neurom, path, read } = project();
  neurom('init', '.');
  const env = { PATH: '', MOR_CACHE: path('cache'), MOR_MESHER: 'native' };
  expect(spawnSync(process.execPath, [bin, '-cf', 'job.toml'], { cwd: folder, env }).status).toBe(0);
  expect(JSON.parse(read('Results/job/summary.json')).modes).toBe(2);
  expect(neurom('eval', MODEL, '--mu', 'para_1=0.004', '--mu', 'para_2=1').stdout).toBe(
    neurom('eval', MODEL, '--mu', 'E=0.004', '--mu', 'theta=1').stdout,
  );
});

test.each([
  [['--version'], 0, /^\d+\.\d+\.\d+\n$/],
  [['--help'], 0, /-cf job\.toml[^]*eval[^]*mesh[^]*init[^]*doctor/],
  [['doctor'], 0, /Mesher[^]*BLAS[^]*MPI[^]*TensorFlow/],
  [[], 2, /neurom -cf job\.toml/],
  [['evl'], 2, /Did you mean "eval"/],
  [['job.toml'], 2, /type: neurom -cf job\.toml/],
  [['-cf', 'absent.toml'], 2, /absent\.toml: cannot read it/],
  [['-cf', 'Configurations/plate.toml', '--out', 'Geometries/Plate.geo/x'], 2, /cannot write it/],
  [['eval', 'Configurations/plate.toml'], 2, /plate\.toml/],
  [['init', 'new', '--example', 'braket'], 2, /Did you mean "bracket"/],
  [['init', '.'], 2, /Plate\.geo: this file exists/],
])('neurom %j exits with %i', (args, status, message) => {
  const result = project({}, { from: examples }).neurom(...args);
  expect([result.status, status === 0 ? result.stdout : result.stderr]).toEqual([
    status,
    expect.stringMatching(message),
  ]);
  expect(result.stderr).not.toMatch(/\n\s+at /);
});
