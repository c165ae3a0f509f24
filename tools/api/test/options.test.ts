import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import ts from 'typescript';
import { publicEntries, publicManifests } from '../../pack/tarballs.mjs';
import { root } from '../../setup/shell.mjs';
import { optionsArguments } from '../options.mjs';

/** What takes further keys on purpose. */
const OPEN = {
  InputError: 'It takes anything that has a place, and an error must never fail to be made.',
  withPlace: 'As for InputError.',
  NewtonError: 'As for InputError.',
  'Assembler.matrix': 'A selection is data that Constraints makes.',
  compareBar: 'Its first argument is the result of a training, with its history.',
  'Model.visualize': 'The visualizer checks them, and that of a user may take more.',
  'MPIVisualizer.visualize': 'As for Model.visualize.',
};

const unchecked = (found) => found.filter(({ checked }) => !checked).map(({ name }) => name);

test('every export refuses an unknown option', () => {
  const entries = [...publicManifests().values()].flatMap(({ folder, exports }) =>
    publicEntries({ exports }).map(([, { types }]) =>
      join(folder, types.replace(/dist(\/bundle)?(.*)\.d\.ts/, 'src$2.ts')),
    ),
  );
  const { options } = ts.getParsedCommandLineOfConfigFile(join(root, 'tsconfig.json'), {}, ts.sys);
  const found = optionsArguments(ts.createProgram(entries, options), entries);
  expect(found.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['trainPgd', 'MemoryCache', 'VectorArray.toNdarray']),
  );
  expect(unchecked(found).sort()).toEqual(Object.keys(OPEN).sort());
}, 300_000);

test('the search follows options through calls, and finds those that are never checked', () => {
  const folder = mkdtempSync(join(tmpdir(), 'mor-options-'));
  const entry = join(folder, 'index.ts');
  writeFileSync(
    entry,
    `interface Limits { atol?: number }
     declare function checkOptions(owner: string, options: object, known: string[]): void;
     export function direct(limits: Limits = {}) { checkOptions('direct', limits, ['atol']); }
     export function passed({ seed, ...rest }: Limits & { seed?: number }) { direct({ ...rest }); }
     export function picked({ atol }: Limits = {}) { direct({ atol }); }
     export const arrow = (options: { size: number }) => options.size;
     export function data(point: { x: number }) {}
     class Base { constructor(limits: Limits) { direct(limits); } solve(limits?: Limits) {} private own(limits: Limits) {} }
     export class Derived extends Base { constructor(limits: Limits) { super(limits); } static of(limits: Limits) {} }`,
  );
  const found = optionsArguments(ts.createProgram([entry], { strict: true, noLib: true, types: [] }), [entry]);
  rmSync(folder, { recursive: true });
  expect(unchecked(found).sort()).toEqual(['Base.solve', 'Derived.of', 'arrow', 'picked']);
  expect(found).toHaveLength(7);
});
