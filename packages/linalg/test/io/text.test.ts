import { describe, expect, test } from '@jest/globals';
import { fromRows, readMatrixMarket, readTextMatrix, writeMatrixMarket } from '../../src/index.js';
import { times, vector } from '../dense/samples.js';
import { bytes, entries, plain, sparse } from './samples.js';

describe('Matrix Market', () => {
  const read = (text) => readMatrixMarket(bytes(`%%MatrixMarket matrix ${text}`), { file: 'a.mtx' });

  test('a symmetric file stands for both triangles', () => {
    const { re } = read('coordinate real symmetric\n2 2 3\n1 1 2\n2 1 -1\n2 2 2');
    expect(times(re, vector(1, 1))).toEqual(vector(1, 1));
  });

  test('a skew array lists what is below the diagonal', () => {
    expect(times(read('array real skew-symmetric\n3 3\n1\n2\n3\n').re, vector(1, 1, 1))).toEqual(vector(-3, -2, 5));
  });

  test.each([fromRows, sparse])('a matrix that is skew off its diagonal comes back unchanged', (make) => {
    const rows = [
      [1, 2],
      [-2, 1],
    ];
    expect(entries(readMatrixMarket(bytes(writeMatrixMarket(make(rows)))).re)).toEqual(rows);
  });

  test.each([
    [
      'coordinate pattern symmetric\n2 2 1\n1 2',
      {
        re: [
          [0, 1],
          [1, 0],
        ],
      },
    ],
    ['coordinate integer general\n1 2 2\n1 2 3\n1 2 4', { re: [[0, 7]] }],
    [
      'array complex hermitian\n2 2\n1 0\n2 3\n4 0',
      {
        re: [
          [1, 2],
          [2, 4],
        ],
        im: [
          [0, -3],
          [3, 0],
        ],
      },
    ],
    ['ARRAY Real General \r\n% note\r\n\r\n 1\t2\r\n1.5D+01\r\n.25-100\r\n\r\n', { re: [[15, 0.25e-100]] }],
  ])('reads %j', (text, expected) => expect(plain(read(text))).toMatchObject(expected));

  test.each([
    ['coordinate real symetric\n1 1 0', /a.mtx:1: .*Did you mean "symmetric"/],
    ['coordinate real general\n2 2 1\n0 1 5', /a.mtx:3: the row must be .* 1 to 2/],
    ['coordinate real general\n2 2 1\n1 1 1,5', /a.mtx:3: "1,5" is not a number.*decimal points/],
    ['coordinate real general\n2 2 1\n1 1 1 2', /a.mtx:3: an entry needs 3 numbers/],
    ['coordinate real general\n2 2 1\n1 1 1\n2 2 1', /a.mtx:4: there are more entries/],
    ['coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1', /lists both \(2, 1\) and \(1, 2\)/],
    ['coordinate real skew-symmetric\n2 2 1\n1 1 1', /a.mtx:3: .*breaks the symmetry/],
    ['coordinate real general\n2000000000 2 0', /empty rows/],
    ['array real general\n2000000000 2000000000\n1', /ends after 1 of/],
  ])('refuses %j', (text, message) => expect(() => read(text)).toThrow(message));
});

describe('text', () => {
  const read = (text) => readTextMatrix(bytes(text), { file: 'a.txt' });

  test.each([
    '# from savetxt\n1.5e+00 -2.0e+00\n3.0e+01 2.5e-01\n',
    '  0.15D+01 -.2d1  % note\n  30.  2.5E-1',
    '\uFEFF1.5, -2\r\n\r\n30, 0.25\r\n,\r\n',
    'sep=;\nStiffness of part 3;\na;b\n1,5;-2;\n;;\n30;0,25;',
    '"x","y"\n"1,5","-2"\n"30","0,25"',
    '"1,5",-2\n30,"0,25"',
    '1,5\t-2\n30\t0,25',
    '1,5 -2\n30 0,25',
    '1.5 \u22122;\n30 0.25;',
    '1.5|-2\n30|0.25',
  ])('reads %j', (text) =>
    expect(entries(read(text).re)).toEqual([
      [1.5, -2],
      [30, 0.25],
    ]),
  );

  test('reads UTF-16, and complex numbers', () => {
    expect(entries(readTextMatrix(Buffer.from('1 2', 'utf16le')).re)).toEqual([[1, 2]]);
    expect(plain(read(' (1e-1+2e+1j)  (3+-4j) 5i 6'))).toMatchObject({ re: [[0.1, 3, 0, 6]], im: [[20, -4, 5, 0]] });
  });

  test.each([
    ['1 2\n3', /a.txt:2: this row has 1 cells, but line 1 has 2/],
    ['1,,2', /a.txt:1: a cell is empty/],
    ['1\t\t2\n3\t\t4\n5\t6\t7', /a.txt:1: a cell is empty/],
    ['O.5 1\n2 3', /a.txt:1: "O.5" is not a number/],
    ['1\n#N/A\n3', /a.txt:2: "#N\/A" is not a number/],
    ['0x10 1', /not a number/],
    ['5% 1', /not a number/],
    ['1e999', /not a number/],
    ['1,234;2', /could mark decimals, thousands/],
    ['', /no line starts with a number/],
  ])('refuses %j', (text, message) => expect(() => read(text)).toThrow(message));
});
