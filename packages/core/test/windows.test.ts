// Windows's answers are played by a mock of the file system.
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, expect, jest, test } from '@jest/globals';

const [existsSync, renameSync] = [jest.fn(fs.existsSync), jest.fn(fs.renameSync)];
jest.unstable_mockModule('node:fs', () => ({ ...fs, existsSync, renameSync }));
const { checkWritable, readText, writeFiles } = await import('@mor/core/node');

const top = fs.mkdtempSync(join(tmpdir(), 'mor-core-'));
afterAll(() => fs.rmSync(top, { recursive: true }));
afterEach(() => {
  existsSync.mockImplementation(fs.existsSync);
  renameSync.mockImplementation(fs.renameSync);
});

/** Two old files, of which the first is locked for so many attempts. */
function lockedFor(attempts) {
  const folder = fs.mkdtempSync(join(top, 'results-'));
  const files = ['solution.vtu', 'model.mor'].map((name) => join(folder, name));
  for (const file of files) fs.writeFileSync(file, 'old');
  renameSync.mockImplementation((from, to) => {
    if (to === files[0] && attempts-- > 0) throw Object.assign(new Error('locked'), { code: 'EPERM' });
    fs.renameSync(from, to);
  });
  return { folder, files, write: () => writeFiles(Object.fromEntries(files.map((file) => [file, 'new']))) };
}

test('a folder that can be made is accepted, and one under a file is refused', () => {
  expect(() => checkWritable(join(top, 'a', 'b'))).not.toThrow();
  fs.writeFileSync(join(top, 'file'), '');
  expect(() => checkWritable(join(top, 'file', 'b'))).toThrow(/a file stands where the path needs a folder/);
});

test('a folder on an absent drive is refused', () => {
  existsSync.mockReturnValue(false);
  expect(() => checkWritable('results')).toThrow(/^results: cannot write it: there is no drive/);
});

test('a file that is locked for a moment is replaced', () => {
  const { folder, files, write } = lockedFor(2);
  write();
  expect(files.map(readText)).toEqual(['new', 'new']);
  expect(fs.readdirSync(folder)).toHaveLength(2);
});

test('a file that stays locked loses nothing, and the error says where its content is', () => {
  const { folder, files, write } = lockedFor(Infinity);
  let message = '';
  try {
    write();
  } catch (error) {
    message = error.message;
  }
  expect(message).toContain(`${files[0]}: cannot replace it: another program has it open`);
  expect(readText(/^ {2}(.*) to solution\.vtu$/m.exec(message)[1])).toBe('new');
  expect(files.map(readText)).toEqual(['old', 'new']);
  expect(fs.readdirSync(folder)).toHaveLength(3);
});
