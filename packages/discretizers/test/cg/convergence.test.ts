import { describe, expect, test } from '@jest/globals';
import { ExpressionFunction } from '@mor/functions';
import { raiseOrder } from '@mor/mesh';
import { discretizeElasticity, discretizeStationaryCg, MeshDomain, StationaryProblem } from '../../src/index.js';
import { distortedMesh, errorNorms, gmsh, withRim } from '../fem/meshes.js';

const DISK = 'SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1};\n';
const QUADS = `${DISK}Mesh.SubdivisionAlgorithm = 1;\n`;
const CUBE = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};\n';

const meshed = (geometry, dimension, coarsest, order) => async (level) => {
  const size = coarsest / 2 ** level;
  return withRim(await gmsh(`${geometry}Mesh.MeshSizeMin = ${size};\n`, { dimension, size, order }));
};

const FAMILIES = {
  line2: (level) => distortedMesh('line2', 8 << level),
  line3: (level) => distortedMesh('line3', 8 << level),
  tri3: meshed(DISK, 2, 0.2, 1),
  tri6: meshed(DISK, 2, 0.25, 2),
  quad4: meshed(QUADS, 2, 0.4, 1),
  // Serendipity elements have their full order only on cells that tend to parallelograms.
  quad8: (level) => distortedMesh('quad8', 8 << level),
  quad9: meshed(QUADS, 2, 0.5, 2),
  tet4: meshed(CUBE, 3, 0.2, 1),
  tet10: async (level) => raiseOrder(await meshed(CUBE, 3, 0.34, 1)(level)),
};

describe.each(Object.keys(FAMILIES))('%s on unstructured meshes', (type) => {
  let cached;
  const meshes = () => (cached ??= Promise.all([0, 1].map(async (level) => FAMILIES[type](level))));

  async function expectOptimalRates(errorsOn) {
    const [coarse, fine] = await meshes();
    expect(fine.blocks.map((block) => block.type)).toEqual([type]);
    const [before, after] = [coarse, fine].map(errorsOn);
    const refinement = Math.log(fine.cellCount / coarse.cellCount) / fine.dimension;
    const rate = (norm) => Math.log(before[norm] / after[norm]) / refinement;
    expect(rate('h1')).toBeGreaterThan(fine.order - 0.15);
    expect(rate('l2')).toBeGreaterThan(fine.order + 1 - 0.2);
  }

  // Both solutions are plane waves in s = k · x.
  const wave = (d) => {
    const k = [1.5, -1, 0.5].slice(0, d);
    const s = k.map((value, i) => `${value} * ${'xyz'[i]}`).join(' + ');
    const phase = (x) => k.reduce((sum, value, i) => sum + value * x[i], 0);
    return { k, s, phase, squared: k.reduce((sum, value) => sum + value * value, 0) };
  };

  test('-div((2 + x) grad u) + div(b u) + u = f converges at the optimal rates', () =>
    expectOptimalRates((mesh) => {
      const { dimension: d } = mesh;
      const { k, s, phase, squared } = wave(d);
      const f = (text) => new ExpressionFunction(text, { dimDomain: d, coordinates: [...'xyz'.slice(0, d)] });
      const problem = new StationaryProblem({
        domain: new MeshDomain(mesh),
        diffusion: f('2 + x'),
        advection: k,
        reaction: 1,
        rhs: f(`((2 + x) * ${squared} + 1) * sin(${s}) + ${squared - k[0]} * cos(${s})`),
        dirichletData: f(`sin(${s})`),
      });
      const u = discretizeStationaryCg(problem).model.solve().toArray();
      return errorNorms(
        mesh,
        u,
        (x) => [Math.sin(phase(x))],
        (x) => k.map((value) => value * Math.cos(phase(x))),
      );
    }));

  test('linear elasticity converges at the optimal rates', () =>
    expectOptimalRates((mesh) => {
      const { k, s, phase, squared } = wave(mesh.dimension);
      // E = 2.5 and ν = 1/4 give λ = μ = 1. For u = a sin(s), the force is (μ k² a + (λ + μ) (a · k) k) sin(s).
      const a = [1, 0.5, -1].slice(0, mesh.dimension);
      const along = a.reduce((sum, value, i) => sum + value * k[i], 0);
      const force = a.map((value, i) =>
        mesh.dimension === 1 ? 2.5 * squared * value : squared * value + 2 * along * k[i],
      );
      const { model } = discretizeElasticity({
        mesh,
        materials: [{ E: 2.5, nu: 0.25, bodyForce: force.map((value) => `${value} * sin(${s})`) }],
        boundaries: [{ group: 'rim', displacement: a.map((value) => `${value} * sin(${s})`) }],
      });
      const exact = (x) => a.map((value) => value * Math.sin(phase(x)));
      const gradient = (x) => a.flatMap((value) => k.map((slope) => value * slope * Math.cos(phase(x))));
      return errorNorms(mesh, model.solve().toArray(), exact, gradient);
    }));
});
