import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { compileCached } from '../src/start/code-cache.js';
import { bin, project } from './project.js';

describe('a cached script', () => {
  /** Caches the script "1 + 1". Its text then changes under the same hash, so the result tells where the code came from. */
  function prepared() {
    const { path, write } = project({ 'first.js': '1 + 1' });
    compileCached({ file: path('first.js'), hash: 'a' }, path('cache')).save();
    write('second.js', '1 + 2');
    const result = (hash = 'a') =>
      compileCached({ file: path('second.js'), hash }, path('cache')).script.runInThisContext();
    return { cache: path('cache'), result };
  }

  test('comes from the cache', () => expect(prepared().result()).toBe(2));

  test('is compiled anew for another build', () => expect(prepared().result('b')).toBe(3));

  test.each([
    ['empty', () => ''],
    ['cut short', (bytes) => bytes.subarray(0, -9)],
    ['changed in one byte', (bytes) => bytes.map((byte, at) => (at === bytes.length - 20 ? ~byte : byte))],
  ])('is compiled anew if the cache is %s', (_, spoil) => {
    const { cache, result } = prepared();
    writeFileSync(cache, spoil(readFileSync(cache)));
    expect(result()).toBe(3);
  });

  test('is compiled anew if others may write to the cache', () => {
    const { cache, result } = prepared();
    chmodSync(cache, 0o666);
    expect(result()).toBe(3);
  });
});

describe('the command', () => {
  const version = (cache, ...flags) =>
    spawnSync(process.execPath, [...flags, bin, '--version'], {
      encoding: 'utf8',
      env: { ...process.env, MOR_CACHE: cache },
    });
  const quiet = { status: 0, stdout: expect.stringMatching(/^\d+\.\d+/), stderr: '' };

  test('writes its cache once, and again when V8 refuses it', () => {
    const { folder, path } = project();
    const fileAfter = (...flags) => {
      expect(version(folder, ...flags)).toMatchObject(quiet);
      return statSync(path('code', ...readdirSync(path('code')))).mtimeMs;
    };
    const first = fileAfter();
    expect(fileAfter()).toBe(first);
    expect(fileAfter('--no-opt')).toBeGreaterThan(first);
  });

  test('runs without a word where no cache can be written', () => {
    expect(version(project({ file: '' }).path('file'))).toMatchObject(quiet);
  });
});
