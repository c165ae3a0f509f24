import { InputError } from '@mor/core';
import { elasticLaw, lameParameters, type Plane, planeStressLaw } from '@mor/materials';
import { CellValues, type Mesh, referenceElement } from '@mor/mesh';
import { combine } from '../combine.js';
import { centreOf } from '../fields/cells.js';
import type { Solid } from '../fields/materials.js';
import { checkFinite } from '../numbers.js';
import type { TestedResidual } from './data.js';
import type { OutputContext } from './plan.js';
import type { ReducedOutput } from './reduce.js';

type Forces = NonNullable<TestedResidual['forces']>;

/** The highest degree of a quadrature. */
export const MAX_DEGREE = 30;

/** The quadrature points of the cells of one block and one material. */
interface Points {
  readonly material: number;
  /** In one cell. */
  readonly nodeCount: number;
  readonly pointCount: number;
  readonly connectivity: Int32Array;
  /** At each point: the gradients of the shape functions, the weight times ∇w, and where the material is read. */
  readonly shapeGradients: Float64Array;
  readonly testGradients: Float64Array;
  readonly positions: Float64Array;
}

/** Refuses forces that do not fit the model. */
export function checkForces({ test, degrees }: Forces, { mesh, solid, components }: OutputContext): void {
  if (
    solid?.physics.kind !== 'elasticity' ||
    solid.measure.revolved ||
    solid.materials.some(({ moduli }) => moduli.length === 0)
  )
    throw new InputError('its internal forces need an isotropic elastic body that is not axisymmetric.');
  if (test.length !== mesh!.nodeCount * components || degrees.length !== mesh!.blocks.length)
    throw new InputError('its internal forces do not fit the mesh.');
  checkFinite(test, 'its test function');
}

/** ∫ P(∇u) : ∇w with the first Piola-Kirchhoff stress P. It takes a pass over the mesh. */
export function internalForce(forces: Forces, { modes, solid }: OutputContext): ReducedOutput {
  const { mesh, physics, materials, measure } = solid!;
  const d = mesh.dimension;
  const options = { dimension: d, plane: physics.plane as Plane | undefined };
  const plain = elasticLaw(physics.kind === 'elasticity' ? physics.law : 'linear');
  const law = d === 2 && physics.plane === 'stress' ? planeStressLaw(plain) : plain;
  const parts = mesh.blocks.flatMap((_, block) =>
    materials.flatMap((_, material) => pointsOf(solid!, forces, block, material)),
  );
  const u = new Float64Array(forces.test.length);
  const H = new Float64Array(d * d);
  const P = new Float64Array(d * d);

  const integrate = (points: Points, mu: Float64Array): number => {
    const { nodeCount: n, pointCount, connectivity, shapeGradients, testGradients, positions } = points;
    const [E, nu] = materials[points.material].moduli.map((modulus) => {
      const values = new Float64Array(positions.length / 3);
      modulus.evaluate(positions, mu, values);
      return values;
    });
    let lame = { lambda: 0, mu: 0 };
    let sum = 0;
    for (let p = 0; p < E.length; p++) {
      if (p === 0 || E[p] !== E[p - 1] || nu[p] !== nu[p - 1]) lame = lameParameters(E[p], nu[p], options);
      const first = Math.floor(p / pointCount) * n;
      for (let i = 0; i < d; i++) {
        for (let j = 0; j < d; j++) {
          let slope = 0;
          for (let a = 0; a < n; a++) slope += u[connectivity[first + a] * d + i] * shapeGradients[(p * n + a) * d + j];
          H[i * d + j] = slope;
        }
      }
      law.stress(H, d, lame.lambda, lame.mu, P);
      for (let i = 0; i < d * d; i++) sum += P[i] * testGradients[p * d * d + i];
    }
    return sum;
  };
  return (coefficients, mu) => {
    combine(modes, coefficients, u);
    return measure.thickness(mu) * parts.reduce((sum, points) => sum + integrate(points, mu), 0);
  };
}

function pointsOf({ mesh, cellMaterials }: Solid, { test, degrees }: Forces, b: number, material: number): Points[] {
  const d = mesh.dimension;
  const block = mesh.blocks[b];
  const element = referenceElement(block.type);
  const values = new CellValues(mesh, block, element.quadrature(degrees[b]));
  // Cells of order 1 take their material at the centre, as the equations do.
  const sampled =
    mesh.order === 1 ? new CellValues(mesh, block, { points: centreOf(element), weights: Float64Array.of(1) }) : values;
  const { nodeCount: n, pointCount } = values;
  const before = cellsBefore(mesh, b);
  const cells = Int32Array.from({ length: values.cellCount }, (_, cell) => cell).filter(
    (cell) => cellMaterials[before + cell] === material,
  );
  const count = cells.length * pointCount;
  const connectivity = new Int32Array(cells.length * n);
  const shapeGradients = new Float64Array(count * n * d);
  const testGradients = new Float64Array(count * d * d);
  const positions = new Float64Array(count * 3);
  cells.forEach((cell, c) => {
    const nodes = block.connectivity.subarray(cell * n, (cell + 1) * n);
    values.reinit(cell);
    if (sampled !== values) sampled.reinit(cell);
    connectivity.set(nodes, c * n);
    shapeGradients.set(values.gradient, c * pointCount * n * d);
    for (let q = 0, p = c * pointCount; q < pointCount; q++, p++) {
      for (let i = 0; i < d; i++) {
        positions[3 * p + i] = sampled.points[(sampled === values ? q * d : 0) + i];
        for (let j = 0; j < d; j++)
          for (let a = 0; a < n; a++)
            testGradients[(p * d + i) * d + j] +=
              values.weights[q] * test[nodes[a] * d + i] * values.gradient[(q * n + a) * d + j];
      }
    }
  });
  return count > 0
    ? [{ material, nodeCount: n, pointCount, connectivity, shapeGradients, testGradients, positions }]
    : [];
}

function cellsBefore({ blocks }: Mesh, b: number): number {
  return blocks
    .slice(0, b)
    .reduce((sum, { type, connectivity }) => sum + connectivity.length / referenceElement(type).nodeCount, 0);
}
