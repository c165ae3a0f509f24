import { expect, test } from '@jest/globals';
import { ConstantParameterFunctional, Parameters } from '@mor/functions';
import { matrix } from '@mor/linalg';
import { ParabolicBound, TransientGalerkinMap } from '../src/index.js';
import { Sdirk2GalerkinMap } from '../src/internal.js';

const one = new ConstantParameterFunctional(1);
const terms = [{ coefficient: one, values: matrix(1, 1, Float64Array.of(1)) }];
const parts = { operator: terms, mass: terms, load: [], initial: terms };
const equations = { parameters: new Parameters(), size: 1, ...parts, times: Float64Array.of(0, 1) };

test('a misspelt part is refused by name', () => {
  const misspelt = { ...equations, coercivty: one };
  expect(() => new TransientGalerkinMap({ ...misspelt, steps: 1 })).toThrow(/coercivty/);
  expect(() => new ParabolicBound({ ...misspelt, steps: 1 }, one)).toThrow(/coercivty/);
  expect(() => new Sdirk2GalerkinMap(misspelt)).toThrow(/coercivty/);
});

test('steps of second order start at 0', () => {
  expect(() => new Sdirk2GalerkinMap({ ...equations, times: Float64Array.of(1, 2) })).toThrow(/start at 0/);
});
