import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from '@jest/globals';
import { checkChoice, checkOptions, decodeText, didYouMean, InputError, Random } from '@mor/core';
import { readText, writeFiles } from '@mor/core/node';

describe('decodeText', () => {
  const text = 'name = "café €"\nsize = 1\n';
  const utf16 = (s) => Buffer.from(s, 'utf16le');

  test.each([
    ['UTF-8', Buffer.from(text)],
    ['a byte-order mark', Buffer.from(`\uFEFF${text}`)],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
    ['UTF-16LE', utf16(`\uFEFF${text}`)],
    ['UTF-16BE', utf16(`\uFEFF${text}`).swap16()],
    ['UTF-16 with no mark', utf16(text)],
    ['Windows-1252', Buffer.from(text.replace('€', '\x80'), 'latin1')],
  ])('reads %s', (_, bytes) => expect(decodeText(bytes)).toBe(text));

  test('refuses binary data by name', () => {
    expect(() => decodeText(Uint8Array.of(80, 75, 3, 4, 0, 0), { file: 'a.toml' })).toThrow(/^a\.toml: .*binary/);
  });
});

test('didYouMean finds slips of case and order, and nothing far', () => {
  expect(didYouMean('Wall', ['tip', 'wall'])).toBe(' Did you mean "wall"?');
  expect(didYouMean('szie', ['file', 'size'])).toBe(' Did you mean "size"?');
  expect(didYouMean('pressure', ['tip', 'wall'])).toBe('');
});

test('Random repeats with its seed and has the moments of its distributions', () => {
  expect(new Random(3).uniform()).toBe(new Random(3).uniform());
  expect(new Random(3).uniform()).not.toBe(new Random(4).uniform());
  const random = new Random(1);
  const mean = (draw) => Array.from({ length: 2e5 }, draw).reduce((a, b) => a + b) / 2e5;
  expect(mean(() => random.uniform() ** 2)).toBeCloseTo(1 / 3, 2);
  expect(mean(() => random.normal() ** 2)).toBeCloseTo(1, 1);
  expect([...random.permutation(5)].sort()).toEqual([0, 1, 2, 3, 4]);
});

describe('files', () => {
  const folder = mkdtempSync(join(tmpdir(), 'mor-core-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  test('one failed write leaves every earlier file as it was', () => {
    const kept = join(folder, 'kept.txt');
    writeFiles({ [kept]: 'old' });
    writeFileSync(join(folder, 'blocker'), '');
    expect(() => writeFiles({ [kept]: 'new', [join(folder, 'blocker', 'b.txt')]: 'new' })).toThrow(InputError);
    expect(readText(kept)).toBe('old');
    expect(readdirSync(folder).sort()).toEqual(['blocker', 'kept.txt']);
  });

  test('a missing file is named', () => {
    expect(() => readText(join(folder, 'absent.txt'))).toThrow(/absent\.txt: cannot read it: no such file/);
  });
});

test('options and choices are refused with the nearest right name', () => {
  const check = (options) => () => checkOptions('solve', options, ['maxSteps', 'seed']);
  for (const good of [{}, { seed: undefined }, Object.create(null)]) expect(check(good)).not.toThrow();
  expect(check({ max_steps: 1 })).toThrow(
    'solve has no option "max_steps". It takes maxSteps, seed. Did you mean "maxSteps"?',
  );
  for (const bad of [5, true, 'seed', null, [], new InputError('')])
    expect(check(bad)).toThrow(/by name.*maxSteps, seed/);
  expect(() => checkChoice('The method', 'QR', ['qr', 'svd'])).toThrow(/"qr" or "svd", not "QR". Did you mean "qr"/);
});
