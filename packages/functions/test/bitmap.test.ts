import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { crc32, deflateSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import fc from 'fast-check';
import { encode } from 'jpeg-js';
import { readBitmap } from '../src/image.js';
import { BitmapFunction } from '../src/index.js';
import { loadBitmap } from '../src/node.js';

/** A PNG file from its specification. Each row starts with its filter byte. */
function png({ width = 2, height = 2, depth = 8, colour = 0, interlace = 0, palette = undefined, data }) {
  const word = (n) => [n >>> 24, n >>> 16, n >>> 8, n];
  const chunk = (type, body) => {
    const bytes = Uint8Array.from([...Buffer.from(type), ...body]);
    return [...word(body.length), ...bytes, ...word(crc32(bytes))];
  };
  return Uint8Array.from([
    ...[0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10],
    ...chunk('IHDR', [...word(width), ...word(height), depth, colour, 0, 0, interlace]),
    ...(palette ? chunk('PLTE', palette) : []),
    ...chunk('IDAT', deflateSync(Uint8Array.from(data))),
    ...chunk('IEND', []),
  ]);
}

const grey = png({ data: [0, 0, 85, 0, 170, 255] });
const quarters = [
  [0.2, 0.8],
  [0.8, 0.8],
  [0.2, 0.2],
  [0.8, 0.2],
];
const whiteOverBlack = Uint8Array.from({ length: 16 * 16 * 4 }, (_, i) => (i < 512 ? 255 : 0));
const jpeg = Uint8Array.from(encode({ width: 16, height: 16, data: whiteOverBlack }, 100).data);

test.each([
  ['8 bits', grey],
  ['2 bits', png({ depth: 2, data: [0, 0b00010000, 0, 0b10110000] })],
  ['16 bits', png({ depth: 16, data: [0, 0, 0, 85, 85, 0, 170, 170, 255, 255] })],
  ['alpha', png({ colour: 4, data: [0, 0, 9, 85, 9, 0, 170, 9, 255, 9] })],
  ['colours', png({ colour: 2, data: [0, 0, 0, 0, 85, 85, 85, 0, 170, 170, 170, 255, 255, 255] })],
  [
    'a palette',
    png({ colour: 3, depth: 4, palette: [255, 170, 85, 0].flatMap((v) => [v, v, v]), data: [0, 0x32, 0, 0x10] }),
  ],
  ['interlacing', png({ interlace: 1, data: [0, 0, 0, 85, 0, 170, 255] })],
])('a PNG with %s stands upright', (_, bytes) => {
  expect([...readBitmap(bytes).evaluate(quarters).data]).toEqual([0, 1 / 3, 2 / 3, 1]);
});

test('a JPEG stands upright', () => {
  expect([...readBitmap(jpeg).evaluate(quarters).data]).toEqual([1, 1, 0, 0].map((value) => expect.closeTo(value, 2)));
});

test('a file is placed in its box and range, and named in errors', () => {
  const folder = mkdtempSync(join(tmpdir(), 'mor-'));
  try {
    const file = join(folder, 'field.png');
    writeFileSync(file, grey);
    const f = loadBitmap(file, {
      boundingBox: [
        [-2, 0],
        [2, 10],
      ],
      range: [1, 3],
    });
    expect([
      ...f.evaluate([
        [-1, 6],
        [2, 0],
        [99, 99],
      ]).data,
    ]).toEqual([1, 4, 2]);
    writeFileSync(file, 'GIF89a');
    expect(() => loadBitmap(file)).toThrow(/field\.png: this is neither/);
  } finally {
    rmSync(folder, { recursive: true });
  }
});

test('pixel data must match the header', () => {
  expect(() => readBitmap(png({ data: new Uint8Array(1e6) }))).toThrow(/does not match its size/);
  expect(() => readBitmap(png({ width: 8000, height: 8000, data: [0] }))).toThrow(/does not match its size/);
});

test.each([
  ['PNG', grey],
  ['JPEG', jpeg],
])('a damaged %s gives a function or an InputError', (_, valid) => {
  const law = fc.property(fc.nat(valid.length - 1), fc.nat(255), fc.nat(2 * valid.length), (at, byte, length) => {
    try {
      return readBitmap(valid.with(at, byte).slice(0, length)) instanceof BitmapFunction;
    } catch (error) {
      return error instanceof InputError;
    }
  });
  fc.assert(law, { seed: 1, numRuns: 300 });
});

test('a random bitmap follows its seed and range', () => {
  const make = (seed) => [...BitmapFunction.random([3, 4], { range: [2, 3], seed }).bitmap.data];
  expect(make(1).filter((value) => value >= 2 && value < 3)).toHaveLength(12);
  expect(make(1)).toEqual(make(1));
  expect(make(1)).not.toEqual(make(2));
});
