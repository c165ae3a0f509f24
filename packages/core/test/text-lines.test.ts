import { expect, test } from '@jest/globals';
import { decodeText } from '@mor/core';
import { decodeLines, encodeLines } from '@mor/core/internal';

// Several pieces long. In UTF-16, Ċ holds the byte of a line feed.
const lines = Array.from({ length: 60_000 }, (_, k) => (k % 7 === 3 ? '' : `${k} Ċ€ ${'x'.repeat(k % 90)}`));
const text = (end) => lines.join(end) + end;

test.each([
  ['UTF-8', () => encodeLines(lines)],
  ['CRLF', () => Buffer.from(text('\r\n'))],
  ['CR', () => Buffer.from(text('\r'))],
  ['UTF-16LE', () => Buffer.from(`\uFEFF${text('\r\n')}`, 'utf16le')],
  ['UTF-16BE with no mark', () => Buffer.from(text('\n'), 'utf16le').swap16()],
])('no line is cut, lost or added in %s', (_, bytes) => {
  expect([...decodeLines(bytes(), 'a.txt')].join('\n') === lines.join('\n')).toBe(true);
});

test('text that no string can hold is refused by name', () => {
  expect(() => decodeText(new Uint8Array(2 ** 29), { file: 'a.csv' })).toThrow(/^a\.csv: .*512 MiB/);
});
