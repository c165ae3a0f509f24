import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import { CsrMatrix, fromRows } from '@mor/linalg';
import { saveMatrix } from '@mor/linalg/node';
import { ExplicitEulerTimeStepper, InstationaryModel, StationaryModel } from '@mor/models';
import { affineTerms } from '@mor/operators';
import fc from 'fast-check';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { discretizeInstationaryFromDisk, discretizeStationaryFromDisk, loadModel } from '../../src/node.js';

// K (1, 1) = (1, 1) and M = I. So (K + (1 - θ²) M) u = 3 (1, 1) has u = 3 / (2 - θ²) in both entries.
const STATIONARY = `[system-matrices]
K.mat: 1.
data/M é.mtx: 1. - theta**2

[rhs-vectors]
row.txt: 1.
column.npy: 2

[parameter]
theta: 0, 0.5

[products]
Energy: K.mat
`;

// With θ = 1 and u(0) = (1, 1), u′ + u = 3.
const INSTATIONARY = `${STATIONARY}
[mass-matrix]
data/M é.mtx

[initial-solution]
u0: column.npy

[time]
T: 0.5
steps: 2
`;

let folder;
beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'mor disk '));
  const save = (name, re, im) => saveMatrix(join(folder, name), { re, im });
  save('K.mat', CsrMatrix.fromTriplets(2, 2, [0, 0, 1, 1], [0, 1, 0, 1], [2, -1, -1, 2]));
  save('data/M é.mtx', CsrMatrix.identity(2));
  save('column.npy', fromRows([[1], [1]]));
  save('large.mtx', CsrMatrix.identity(3));
  save('complex.mat', fromRows([[0, 0]]), fromRows([[1, 1]]));
  save('nan.npy', fromRows([[1], [NaN]]));
  writeFileSync(join(folder, 'row.txt'), '1 1\n');
  writeFileSync(join(folder, 'broken.mtx'), '%%MatrixMarket matrix coordinate real general\n2 2 1\n1 9 1\n');
});
afterAll(() => rmSync(folder, { recursive: true }));

function write(content) {
  const file = join(folder, 'model.ini');
  writeFileSync(file, content);
  return file;
}

const rounded = (values) => Array.from(values, (value) => +value.toFixed(12));
const history = (U) => rounded(U.dofs([0]).data);

describe('a stationary model', () => {
  test('is the affine sum of its files', () => {
    const { model, parameterSpace } = discretizeStationaryFromDisk(write(STATIONARY));
    expect(rounded(model.solve({ theta: 0.5 }).toArray())).toEqual(rounded([3 / 1.75, 3 / 1.75]));
    expect(parameterSpace.ranges).toEqual({ theta: [0, 0.5] });
    expect(model.solutionSpace.fromArrays([[1, 0]]).norm2(model.products.Energy)[0]).toBe(2);
    expect(affineTerms(model.operator)).toHaveLength(2);
  });

  test('may have no parameters, or some that it does not use', () => {
    const bare = '[system-matrices]\nK.mat\n[rhs-vectors]\nrow.txt';
    expect(rounded(loadModel(write(bare)).model.solve().toArray())).toEqual([1, 1]);
    const { model, parameterSpace } = loadModel(write(`${bare}\n[parameter]\nμ_1: -pi, pi`));
    expect(parameterSpace.ranges).toEqual({ μ_1: [-Math.PI, Math.PI] });
    expect(rounded(model.solve(parameterSpace.center()).toArray())).toEqual([1, 1]);
  });

  test('may be complex, and a row is not conjugated', () => {
    const { model } = loadModel(write('[system-matrices]\nK.mat\n[rhs-vectors]\ncomplex.mat'));
    expect(rounded(model.solve().imag().toArray())).toEqual([1, 1]);
  });
});

describe('an instationary model', () => {
  const mu = { theta: 1 };

  test('takes implicit Euler steps', () => {
    const { model } = discretizeInstationaryFromDisk(write(INSTATIONARY));
    expect(history(model.solve(mu))).toEqual(rounded([0, 1, 2].map((k) => 3 - 2 / 1.25 ** k)));
  });

  test('takes options in place of sections', () => {
    const file = write(`${STATIONARY}[mass-matrix]\nK.mat`);
    const u0 = discretizeStationaryFromDisk(file).model.solutionSpace.zeros();
    const solve = (options) => history(discretizeInstationaryFromDisk(file, { T: 1, u0, ...options }).model.solve(mu));
    expect(solve({ steps: 1 })).toEqual([0, 1.5]);
    expect(solve({ timeStepper: new ExplicitEulerTimeStepper(2) })).toEqual([0, 1.5, 2.25]);
  });

  test('may depend on the time', () => {
    const { model } = loadModel(write(INSTATIONARY.replace('column.npy: 2', 'column.npy: 20 * t')));
    // 1.25 u_k = u_(k-1) + 0.25 (1 + 20 t_k).
    expect(history(model.solve(mu))).toEqual([1, 2, 3.8]);
  });

  test('is told from a stationary one by its sections', () => {
    expect(loadModel(write(STATIONARY)).model).toBeInstanceOf(StationaryModel);
    expect(loadModel(write(INSTATIONARY)).model).toBeInstanceOf(InstationaryModel);
  });
});

test.each([
  ['a byte-order mark', (text) => `\uFEFF${text}`],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
  ['CRLF and trailing blanks', (text) => text.replaceAll('\n', ' \t\r\n')],
  ['equals signs', (text) => text.replaceAll(':', ' =')],
  ['comments', (text) => `; mine: 1\n${text.replaceAll('\n', '  # [why]\n').replace('0.5', '0.5 ; radians')}`],
  ['indented entries', (text) => text.replace(/^(?!\[)/gm, '    ')],
  ['other letter case', (text) => text.replace(/\[.*\]|steps/g, (name) => name.toUpperCase().replace('-', '_'))],
  ['[parameters]', (text) => text.replace('[parameter]', '[parameters]').replace('0, 0.5', '[0, 0.5]')],
  ['quotes and backslashes', (text) => text.replaceAll('data/M é.mtx', '"data\\M é.mtx"')],
  ['absolute paths', (text) => text.replaceAll('K.mat', join(folder, 'K.mat'))],
  ['the name of a variable', (text) => text.replaceAll('K.mat', 'K.mat[A]')],
  ['a continued line', (text) => text.replace('1. - theta', '1.\n  - (theta >= 0) * theta')],
])('a file with %s gives the same model', (_, change) => {
  const { model, parameterSpace } = loadModel(write(change(INSTATIONARY)));
  expect(history(model.solve({ theta: 1 }))).toEqual([1, 1.4, 1.72]);
  expect([parameterSpace.ranges, Object.keys(model.products)]).toEqual([{ theta: [0, 0.5] }, ['Energy']]);
});

test.each([
  ['K.mat: 1.', 'k.mat: 1.', /model\.ini:2: there is no file .*k\.mat\..*Did you mean "K\.mat"/],
  ['K.mat: 1.', 'row.txt: 1.', /:2: row\.txt is 1 × 2, but a system matrix must be square/],
  ['K.mat: 1.', 'K.mat[B]: 1.', /:2: .*K\.mat: .*"B"/],
  ['data/M é.mtx: 1', 'large.mtx: 1', /:3: large\.mtx is 3 × 3, but must be 2 × 2 to fit K\.mat on line 2/],
  ['data/M é.mtx: 1', 'broken.mtx: 1', /model\.ini:3: .*broken\.mtx:3: /],
  ['row.txt', 'K.mat', /:6: K\.mat is 2 × 2, but must be a vector of 2 entries/],
  ['row.txt', 'nan.npy', /:6: .*NaN/],
  ['Energy: K.mat', 'Energy: large.mtx', /:13: large\.mtx is 3 × 3/],
  ['Energy: K.mat', 'K.mat', /:13: .*a name and a value/],
  ['theta**2', 'teta**2', /:3: .*Did you mean "theta"/],
  ['theta**2', 'theta^2', /:3: .*"\*\*"/],
  ['npy: 2', 'npy: 2,5', /:7: /],
  ['npy: 2', 'npy: 1 / 0', /:7: /],
  ['0, 0.5', '0.5, 0', /:10: .*Swap/],
  ['0, 0.5', '0,1 ; 0,5', /:10: .*decimal points/],
  ['0, 0.5', '0, 1\ntheta: 0, 2', /:11: "theta" is already on line 10/],
  ['theta:', 't:', /:10: "t" is the time/],
  ['[products]', '[product]', /:12: .*Did you mean "products"/],
  ['[products]', '[parameter]', /:12: \[parameter\] is already on line 9/],
  ['[products]', '[products', /:12: a section header/],
  ['[system-matrices]', 'My model\n[system-matrices]', /:1: this line is in no section/],
  ['[mass-matrix]\ndata/M é.mtx', '', /model\.ini: the section \[mass-matrix\] is missing/],
  ['[mass-matrix]\ndata/M é.mtx', '[mass-matrix]\nK.mat: 2', /:16: .*no number or coefficient/],
  ['u0: column.npy', 'u0: large.mtx', /:19: large\.mtx is 3 × 3/],
  ['T: 0.5', 'T: 0,5', /:22: .*decimal point/],
  ['T: 0.5', 'T: -1', /:22: T must be a positive number/],
  ['T: 0.5', '', /:21: T is missing/],
  ['steps: 2', 'steps: 2.5', /:23: steps must be a whole number/],
  ['steps: 2', 'steps: 1.000', /:23: .*plain digits/],
  ['steps: 2', 'steps: 1e12', /:23: .*from 1 to 10000000/],
  ['steps: 2', 'step: 2', /:23: .*Did you mean "steps"/],
])('%j written as %j is reported with its line', (right, wrong, message) => {
  const file = write(INSTATIONARY.replace(right, wrong));
  expect(() => loadModel(file)).toThrow(InputError);
  expect(() => loadModel(file)).toThrow(message);
});

test('a damaged file gives a model, or an error that names it', () => {
  const bytes = Buffer.from(INSTATIONARY);
  const position = fc.nat(bytes.length - 1);
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('[]:=#;,"\n \\')));
  const damage = fc.array(fc.tuple(position, byte), { maxLength: 3 });
  const property = fc.property(damage, fc.option(position, { nil: undefined, freq: 2 }), (edits, end) => {
    const damaged = Buffer.from(bytes);
    for (const [at, value] of edits) damaged[at] = value;
    let outcome;
    try {
      outcome = loadModel(write(damaged.subarray(0, end))).model.solutionSpace.dim;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcome = error.place.file;
    }
    expect([2, join(folder, 'model.ini')]).toContain(outcome);
  });
  fc.assert(property, { seed: 1, numRuns: 600 });
});
