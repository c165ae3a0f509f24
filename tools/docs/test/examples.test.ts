import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { examplesIn, packageFolders, root, runExamples } from './examples.js';

const pages = [
  ...['.', ...packageFolders].map((folder) => join(folder, 'README.md')),
  ...readdirSync(join(root, 'docs')).flatMap((file) => (file.endsWith('.md') ? `docs/${file}` : [])),
];
const examples = pages
  .filter((page) => existsSync(join(root, page)))
  .flatMap((page) => examplesIn(page, readFileSync(join(root, page), 'utf8')));

const FAULTY = `\`\`\`ts fragment
not code
\`\`\`

\`\`\`ts
console.log('unchecked');
console.log(
  1 + 1,
  'a;b',
); // 3
throw new Error('on purpose');
\`\`\``;
const controls = examplesIn('faulty.md', FAULTY);

const scratch = mkdtempSync(join(tmpdir(), 'mor-docs-'));
let outcomes;
beforeAll(async () => {
  outcomes = await runExamples([...examples, ...controls], scratch);
}, 300_000);
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test.each(examples.map(({ place }, i) => [place, i]))('the example at %s runs, and prints what it says', (_, i) => {
  const { error, printed } = outcomes[i];
  expect(error).toBeUndefined();
  expect(printed.sort((a, b) => a.line - b.line)).toEqual(examples[i].expected);
});

test('a wrong comment and an error are seen, and a fragment is left out', () => {
  expect(controls).toMatchObject([{ place: 'faulty.md:5', expected: [{ line: 7, text: '3' }] }]);
  expect(outcomes.at(-1)).toEqual({
    printed: [{ line: 7, text: '2 a;b' }],
    error: expect.stringContaining('on purpose'),
  });
});

test('the repository and each package have a README', () => {
  expect(pages.filter((page) => !existsSync(join(root, page)))).toEqual([]);
});
