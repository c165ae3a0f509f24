import { describe, expect, test } from '@jest/globals';
import { ParameterSpace } from '@mor/functions';
import { intervalMesh } from '@mor/mesh';
import {
  Assembler,
  Coefficient,
  definePhysics,
  discretize,
  elasticityForm,
  FunctionSpace,
  loadForm,
  Region,
  smallStrain,
  strainForm,
} from '../../src/index.js';
import { uniformStrainEnergy } from '../../src/fem/uniform-strain.js';
import { distortedMesh, ELEMENTS, pointsOf, relativeError } from './meshes.js';

/** The upper triangle of Hooke's law in Voigt's notation. */
function hooke(d, lambda, mu) {
  const size = (d * (d + 1)) / 2;
  const entry = (i, j) => (i < d && j < d ? lambda : 0) + (i !== j ? 0 : i < d ? 2 * mu : mu);
  return Array.from({ length: size }, (_, i) => Array.from({ length: size - i }, (_, k) => entry(i, i + k))).flat();
}

test.each([...ELEMENTS, 'mixed'])("with Hooke's law it is the isotropic form, on %s", (type) => {
  const mesh = distortedMesh(type, 2);
  const d = mesh.dimension;
  const region = new Region(mesh);
  const matrixOf = (form, values) => {
    const data = Float64Array.from(Array.from({ length: region.points(form).length / d }, () => values).flat());
    return new Assembler(new FunctionSpace(mesh, d)).matrix([{ form, region, data }]).values;
  };
  const [lambda, mu] = [1.7, 0.6];
  const general = matrixOf(strainForm(smallStrain(d)), hooke(d, lambda, mu));
  expect(relativeError(general, matrixOf(elasticityForm(d), [lambda + (2 * mu) / d, mu]))).toBeLessThan(1e-13);
});

test('cells of one anisotropic material each have the matrix that is summed point by point', () => {
  const mesh = distortedMesh('tet10', 2);
  const region = new Region(mesh);
  const form = strainForm(smallStrain(3));
  const perCell = region.points(form).length / 3 / mesh.cellCount;
  const data = new Float64Array(mesh.cellCount * perCell * 21).map((_, i) =>
    Math.sin((i % 21) + Math.floor(i / (21 * perCell * 5))),
  );
  const matrixOf = (form) => new Assembler(new FunctionSpace(mesh, 3)).matrix([{ form, region, data }]).values;
  const uniform = matrixOf({ ...form, setUniform: uniformStrainEnergy(smallStrain(3)) });
  expect(relativeError(uniform, matrixOf(form))).toBeLessThan(1e-13);
});

describe('a thick disc under inner pressure, as a radial strain and the measure r', () => {
  const radial = { components: 1, size: 2, of: ([u], [slope], [r], out) => out.set([slope, u / r]) };
  const form = strainForm(radial, { measure: ([r]) => r, degree: () => 6 });
  const disc = definePhysics({
    kind: 'disc',
    unknown: 'scalar',
    keys: {
      material: { normal: { type: 'value', about: 'C₁₁.' }, cross: { type: 'value', about: 'C₁₂.' } },
      boundary: { force: { type: 'value', about: 'Per radian.' } },
    },
    weakForm({ materials, boundaries }) {
      for (const [cells, { normal, cross }] of materials)
        cells.bilinear(form, Coefficient.stack([normal, cross, normal]));
      for (const [facets, { force }] of boundaries) facets.linear(loadForm(), force);
    },
  });
  const mesh = intervalMesh([1, 2], 40, { order: 2 });
  const solid = (material, ranges = {}) =>
    discretize(disc, {
      mesh,
      parameterSpace: new ParameterSpace(Object.fromEntries(Object.keys(ranges).map((name) => [name, 1])), ranges),
      materials: [material],
      boundaries: [{ group: 'left', force: 1 }],
    });

  test("gives Lamé's displacement", () => {
    const nu = 0.3;
    const { model } = solid({ normal: 1 / (1 - nu ** 2), cross: nu / (1 - nu ** 2) });
    const exact = pointsOf(mesh).map(([r]) => ((1 - nu) * r + (4 * (1 + nu)) / r) / 3);
    expect(relativeError(model.solve().toArray(), exact)).toBeLessThan(1e-7);
  });

  test('has a coercivity bound only where each term of C is semidefinite', () => {
    const ranges = { a: [1, 2], b: [0.1, 0.5] };
    expect(solid({ normal: 'a', cross: '0.3 * a' }, ranges).coercivityBound.evaluate({ a: 3 })).toBeCloseTo(2, 12);
    expect(solid({ normal: 'a', cross: 'b' }, ranges).coercivityBound).toBeUndefined();
  });
});
