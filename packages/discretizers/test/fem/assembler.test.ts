import { describe, expect, test } from '@jest/globals';
import { dot, symmetricEigen } from '@mor/linalg';
import { Mesh } from '@mor/mesh';
import {
  Assembler,
  Constraints,
  diffusionForm,
  elasticityForm,
  FunctionSpace,
  loadForm,
  massForm,
  Region,
} from '../../src/index.js';
import { distortedMesh, ELEMENTS, mapNodes, pointsOf, relativeError } from './meshes.js';

const sum = (values) => values.reduce((total, value) => total + value, 0);

describe.each([...ELEMENTS, 'mixed'])('%s', (type) => {
  const mesh = distortedMesh(type, 2);
  const d = mesh.dimension;
  const region = new Region(mesh);

  test.each([1e-9, 1, 1e9])('mass and load add up to the volume and the surface, at scale %p', (scale) => {
    const scaled = mapNodes(mesh, (x) => x.map((value) => scale * value));
    const assembler = new Assembler(new FunctionSpace(scaled, 2));
    const [cells, facets] = [new Region(scaled), new Region(scaled, scaled.boundary())];
    expect(sum(assembler.matrix([{ form: massForm(2), region: cells }]).values) / scale ** d).toBeCloseTo(2, 12);
    expect(sum(assembler.vector([{ form: loadForm(2), region: cells }])) / scale ** d).toBeCloseTo(2, 12);
    expect(sum(assembler.matrix([{ form: massForm(2), region: facets }]).values) / scale ** (d - 1)).toBeCloseTo(
      4 * d,
      12,
    );
  });

  test('diffusion is symmetric, and exact for a linear function', () => {
    const A = new Assembler(new FunctionSpace(mesh)).matrix([{ form: diffusionForm(d), region }]);
    const u = Float64Array.from(pointsOf(mesh), (x) => 5 + 2 * sum(x));
    expect(A.transpose().values).toEqual(A.values);
    expect(dot(u, A.multiply(u))).toBeCloseTo(4 * d, 10);
  });

  test('only rigid motions store no elastic energy', () => {
    const small = distortedMesh(type, type === 'tet10' ? 1 : 2);
    const K = new Assembler(new FunctionSpace(small, d)).matrix([
      { form: elasticityForm(d), region: new Region(small) },
    ]);
    const { values } = symmetricEigen(K.toDense());
    expect(values.filter((value) => value < 1e-10).length).toBe((d * (d + 1)) / 2);
    expect(values[0]).toBeGreaterThan(-1e-12);
  });
});

describe('the assembler', () => {
  const mesh = distortedMesh('tri3');
  const space = new FunctionSpace(mesh);
  const assembler = new Assembler(space);
  const integral = { form: massForm(), region: new Region(mesh) };

  test('matrices over all cells share their pattern', () => {
    const selection = new Constraints(space, [0, 3]).clearing();
    const [M, A] = [massForm(), diffusionForm(2)].map((form) => assembler.matrix([{ ...integral, form }], selection));
    expect(M.columns).toBe(A.columns);
  });

  test('cells whose data vanish are left out of the pattern', () => {
    const M = assembler.matrix([{ ...integral, data: new Float64Array(mesh.cellCount).with(7, 2) }]);
    expect(M.nnz).toBe(9);
    expect(sum(M.values)).toBeCloseTo(2 * mesh.cellMeasures()[7], 15);
  });

  test('a failed assembly leaves nothing behind', () => {
    const before = assembler.matrix([integral]).values;
    expect(() => assembler.matrix([integral, { ...integral, data: new Float64Array(3) }])).toThrow(
      /needs 36 data values/,
    );
    expect(relativeError(assembler.matrix([integral]).values, before)).toBe(0);
  });

  test('a facet that joins two far nodes is refused', () => {
    const region = new Region(mesh, [{ type: 'line2', connectivity: Int32Array.of(0, 15) }]);
    expect(() => assembler.matrix([{ ...integral, region }])).toThrow(/is no face of the mesh/);
  });
});

test.each([
  ['tri3', [0, 0, 1, 0, 2, 0], /bad.msh: The cell at \(1, 0\) is flat/],
  ['tri6', [0, 0, 1, 0, 0, 1, 0.5, 0.9, 0.5, 0.5, 0, 0.5], /is folded/],
])('a degenerate %s is refused', (type, nodes, message) => {
  const blocks = [{ type, connectivity: Int32Array.from({ length: nodes.length / 2 }, (_, i) => i) }];
  const mesh = new Mesh({ dimension: 2, nodes: Float64Array.from(nodes), blocks, source: 'bad.msh' });
  expect(() =>
    new Assembler(new FunctionSpace(mesh)).matrix([{ form: diffusionForm(2), region: new Region(mesh) }]),
  ).toThrow(message);
});
