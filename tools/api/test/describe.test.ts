import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { entryDescriber } from '../describe.mjs';

const folder = mkdtempSync(join(tmpdir(), 'mor-api-'));
afterAll(() => rmSync(folder, { recursive: true }));

test('a report holds the exports and the types that they mention, and nothing private', () => {
  writeFileSync(join(folder, 'index.d.ts'), "export { solve, Solver, LIMIT as MAX } from './parts.js';");
  writeFileSync(
    join(folder, 'parts.d.ts'),
    `interface Options { /** A comment. */ range: { low: number; high: number } }
     export declare function solve(options: Options): void;
     export declare function solve(): void;
     export declare function helper(): void;
     export declare const LIMIT = 3;
     export declare class Solver { #private; private cache; private constructor(); protected step(): void; }
     export {};`,
  );
  const entry = join(folder, 'index.d.ts');
  expect(entryDescriber([entry])(entry).split('\n')).toEqual([
    'MAX, the public name of:',
    'const LIMIT = 3;',
    'class Solver',
    '  private constructor();',
    '  protected step(): void;',
    'function solve(options: Options): void;',
    'function solve(): void;',
    '(not exported) interface Options',
    '  range: { low: number; high: number; };',
  ]);
});
