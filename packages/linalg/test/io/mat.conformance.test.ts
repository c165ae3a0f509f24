import { expect, test } from '@jest/globals';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMat } from '../../src/index.js';
import { loadMatrix } from '../../src/node.js';
import { plain } from './samples.js';

if (!process.env.MOR_CORPUS) throw new Error('Set MOR_CORPUS to the folder that holds mat/.');
const folder = join(process.env.MOR_CORPUS, 'mat');
const expected = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));
const files = readdirSync(folder).filter((name) => name.endsWith('.mat'));

test.each(files.filter((name) => !name.startsWith('v7.3')))('%s holds the expected matrices and no others', (name) => {
  const matrices = [...readMat(readFileSync(join(folder, name)))].map(([key, data]) => [key, plain(data)]);
  expect(Object.fromEntries(matrices)).toEqual(expected[name]);
});

test.each(files.filter((name) => name.startsWith('v7.3')))('%s is refused with advice', (name) => {
  expect(() => loadMatrix(join(folder, name))).toThrow(/7\.3.*-v7/);
});
