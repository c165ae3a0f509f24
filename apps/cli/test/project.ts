import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from '@jest/globals';
import { runJob } from '@mor/cli';

export const bin = fileURLToPath(new URL('../bin/neurom.js', import.meta.url));
export const examples = fileURLToPath(new URL('../examples', import.meta.url));

const folders = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A user's job folder, with a space in its path, that holds `files` and a copy of the folder `from`. */
export function project(files = {}, { from } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'mor job '));
  folders.push(folder);
  if (from) cpSync(from, folder, { recursive: true });
  const path = (...parts) => join(folder, ...parts);
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  };
  Object.entries(files).forEach(([name, content]) => write(name, content));
  return {
    folder,
    path,
    write,
    read: (name) => readFileSync(path(name), 'utf8'),
    /** Runs the built executable in the folder. */
    neurom: (...args) =>
      spawnSync(process.execPath, [bin, ...args], { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 28 }),
    /** Runs a job in this process, with its results in `out`. */
    run: (job = 'job.toml') => runJob(path(job), { out: path('out') }),
  };
}

/** A quadrangle with the given corners, anticlockwise from the bottom left. */
export function quadrangle(corners) {
  return `${corners.map(([x, y], i) => `Point(${i + 1}) = {${x}, ${y}, 0};`).join('\n')}
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Physical Surface("body") = {1};
Physical Curve("bottom") = {1}; Physical Curve("tip") = {2}; Physical Curve("top") = {3}; Physical Curve("wall") = {4};
`;
}

export const rectangle = (width, height) =>
  quadrangle([
    [0, 0],
    [width, 0],
    [width, height],
    [0, height],
  ]);

/** The rows of numbers under a CSV header. */
export const rowsOf = (csv) =>
  csv
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));

export const storedJob = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');

/** A bar of 4 × 1 in tension, whose exact displacement (load x / E, -0.3 load y / E) any mesh holds. */
export const TENSION = {
  'Bar.geo': rectangle(4, 1),
  'job.toml': storedJob('v1-tension.toml'),
};
