import { describe, expect, test } from '@jest/globals';
import { InputError, Random } from '@mor/core';
import { cauchyStress, elasticLaw, lameParameters, planeStressLaw, vonMises } from '../src/index.js';

const NAMES = ['linear', 'saint-venant-kirchhoff', 'neo-hookean'] as const;
const SETTINGS = [[1], [2, 'strain'], [2, 'stress'], [3]] as const;

function gradient(d, size) {
  const random = new Random(d);
  return Array.from({ length: d * d }, () => size * random.uniform(-1, 1));
}

describe.each(NAMES.flatMap((name) => SETTINGS.map(([d, plane]) => ({ name, d, plane }))))(
  '$name in dimension $d, plane $plane',
  ({ name, d, plane }) => {
    const law = plane === 'stress' ? planeStressLaw(elasticLaw(name)) : elasticLaw(name);
    const { lambda, mu } = lameParameters(2, 0.3, { dimension: d, plane });
    const stress = (H, of = law) => {
      const P = new Float64Array(d * d);
      of.stress(H, d, lambda, mu, P);
      return P;
    };

    test('stress and tangent are the derivatives of the energy', () => {
      const H = gradient(d, 0.25);
      const tangent = new Float64Array(d ** 4);
      law.tangent(H, d, lambda, mu, tangent);
      const h = 1e-5;
      for (let n = 0; n < d * d; n++) {
        const [up, down] = [H.with(n, H[n] + h), H.with(n, H[n] - h)];
        const slope = (law.energy(up, d, lambda, mu) - law.energy(down, d, lambda, mu)) / (2 * h);
        expect(stress(H)[n]).toBeCloseTo(slope, 7);
        for (let m = 0; m < d * d; m++) {
          expect(tangent[m * d * d + n]).toBeCloseTo((stress(up)[m] - stress(down)[m]) / (2 * h), 7);
        }
      }
    });

    test('strains of 1e-12 follow Hooke to ten digits', () => {
      const H = gradient(d, 1e-12);
      const hooke = elasticLaw('linear');
      expect(law.energy(H, d, lambda, mu) / hooke.energy(H, d, lambda, mu)).toBeCloseTo(1, 10);
      stress(H).forEach((value, n) => expect(1e12 * value).toBeCloseTo(1e12 * stress(H, hooke)[n], 10));
      const [found, expected] = [new Float64Array(6), new Float64Array(6)];
      cauchyStress(elasticLaw(name), H, d, 2, 0.3, plane, found);
      cauchyStress(hooke, H, d, 2, 0.3, plane, expected);
      found.forEach((value, n) => expect(1e12 * value).toBeCloseTo(1e12 * expected[n], 10));
    });
  },
);

test.each(NAMES)('%s in plane stress is the 3D law with no stress across the sheet', (name) => {
  const law = elasticLaw(name);
  const flat = lameParameters(2, 0.4, { dimension: 2, plane: 'stress' });
  const full = lameParameters(2, 0.4, { dimension: 3 });
  const H = gradient(2, 0.25);
  const H3 = [H[0], H[1], 0, H[2], H[3], 0, 0, 0, planeStressLaw(law).thicknessStrain(H, flat.lambda, flat.mu)];
  const P = new Float64Array(9);
  law.stress(H3, 3, full.lambda, full.mu, P);
  expect(P[8]).toBeCloseTo(0, 13);
  expect(planeStressLaw(law).energy(H, 2, flat.lambda, flat.mu)).toBeCloseTo(
    law.energy(H3, 3, full.lambda, full.mu),
    13,
  );
});

test.each(NAMES.slice(1))('%s stores nothing in a rotation and refuses a reflection', (name) => {
  const [c, s] = [Math.cos(1), Math.sin(1)];
  expect(elasticLaw(name).energy([c - 1, -s, s, c - 1], 2, 1, 1)).toBeCloseTo(0, 14);
  expect(elasticLaw(name).energy([-2, 0, 0, 0], 2, 1, 1)).toBe(Infinity);
});

test('energies at a stretch of 2 and in simple shear equal their formulas', () => {
  expect(elasticLaw('neo-hookean').energy([1, 0, 0, 0], 2, 3, 5)).toBeCloseTo(2.5 * (3 - 2 * Math.LN2) + 1.5, 13);
  expect(elasticLaw('saint-venant-kirchhoff').energy([0, 1, 0, 0], 2, 3, 5)).toBeCloseTo(1.5 / 4 + 5 * 0.75, 13);
});

test('a Neo-Hookean solid in simple shear has σxy = μγ and σxx = μγ²', () => {
  const stress = new Float64Array(6);
  cauchyStress(elasticLaw('neo-hookean'), [0, 0.5, 0, 0], 2, 2.6, 0.3, 'strain', stress);
  [0.25, 0, 0, 0.5, 0, 0].forEach((value, n) => expect(stress[n]).toBeCloseTo(value, 14));
  expect(vonMises(stress)).toBeCloseTo(Math.sqrt(0.25 ** 2 + 3 * 0.5 ** 2), 14);
});

test('plane strain has σzz = ν (σxx + σyy)', () => {
  const stress = new Float64Array(6);
  cauchyStress(elasticLaw('linear'), gradient(2, 1), 2, 7, 0.3, 'strain', stress);
  expect(stress[2]).toBeCloseTo(0.3 * (stress[0] + stress[1]), 13);
});

test('unknown laws are refused by name', () => {
  expect(() => elasticLaw('neohookean' as never)).toThrow(/Did you mean "neo-hookean"/);
  expect(() => planeStressLaw({ ...elasticLaw('linear'), planeStress: undefined })).toThrow(InputError);
});
