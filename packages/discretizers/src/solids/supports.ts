import { InputError, type Place } from '@mor/core';
import { CsrMatrix, matrix, SingularMatrixError, sparseCholesky, symmetricEigen } from '@mor/linalg';
import type { Mesh } from '@mor/mesh';
import type { FunctionSpace } from '../fem/function-space.js';
import { connectedParts, describePart, type Parts, partWithout } from '../fem/parts.js';
import { describePoint } from '../fem/region.js';
import type { Hold } from './holds.js';
import { type RigidBodies, rigidBodies } from './rigid-bodies.js';

/** A motion counts as free if the supports resist it with levers below 1e-6 of the body's size: this is the square. */
const FREE_MOTION = 1e-12;
/** A curved wall counts for this much, so that its doubts never outweigh an exact support. */
const CURVED_WEIGHT = 1e-5;
const AXES = ['x', 'y', 'z'];

/**
 * Throws unless the holds stop every motion that strains nothing. Such a motion makes the stiffness matrix
 * singular, but rounding can hide that from a factorisation, so it is sought among the rigid motions themselves.
 */
export function checkSupports(space: FunctionSpace, holds: readonly Hold[], place: Place = {}): void {
  const parts = connectedParts(space);
  const motions = new RigidMotions(space.mesh, parts);
  for (const [part, gramian] of motions.resistance(holds).entries()) {
    const motion = describeFreeMotion(motions, part, gramian);
    if (motion === undefined) continue;
    const join = parts.count > 1 ? ', or mesh the parts so that they share nodes' : '';
    throw new InputError(
      `${describePart(space, parts, part)} is not held: rigid motion is free (${motion}). ` +
        `Fix more components of the displacement on a boundary group${join}.`,
      place,
    );
  }

  const bodies = rigidBodies(space.mesh);
  if (bodies.count === parts.count) return;
  const loose = findMechanism(space.mesh, bodies, holds);
  if (loose === undefined) return;
  const { node } = bodies.joints.find(({ node, body }) => body === loose || bodies.ofNode[node] === loose)!;
  throw new InputError(
    'A part of the body is not held: rigid motion is free (rotation about a hinge at ' +
      `${describePoint(space.mesh.nodes, node, space.mesh.dimension)}). Join the parts along ` +
      `${space.mesh.dimension === 2 ? 'an edge' : 'a face'}, or fix the displacement on each.`,
    place,
  );
}

/** The same for a body of revolution. Any motion of a ring but that along its axis strains it. */
export function checkRingSupports(space: FunctionSpace, holds: readonly Hold[], place: Place = {}): void {
  const held = new Set(
    holds.filter(({ normal, slack }) => normal[1] ** 2 > FREE_MOTION + slack ** 2).map(({ node }) => node),
  );
  const part = partWithout(space, connectedParts(space), (node) => held.has(node));
  if (part === undefined) return;
  throw new InputError(
    `${part} is not held: rigid motion is free (translation along the axis y). Fix uy on a boundary group.`,
    place,
  );
}

/** The translations of each part, then its rotations about its centre, scaled to move it as far. */
class RigidMotions {
  /** The number of motions of one part. */
  readonly count: number;
  readonly centres: Float64Array;
  readonly sizes: Float64Array;

  constructor(
    readonly mesh: Mesh,
    private readonly parts: Parts,
  ) {
    const { dimension: d, nodes } = mesh;
    this.count = (d * (d + 1)) / 2;
    const low = new Float64Array(parts.count * d).fill(Infinity);
    const high = new Float64Array(parts.count * d).fill(-Infinity);
    const include = (node: number, part: number): void => {
      for (let k = 0; k < d; k++) {
        low[part * d + k] = Math.min(low[part * d + k], nodes[node * d + k]);
        high[part * d + k] = Math.max(high[part * d + k], nodes[node * d + k]);
      }
    };
    for (let node = 0; node < mesh.nodeCount; node++) include(node, parts.ofNode[node]);
    if ('joints' in parts) for (const { node, body } of (parts as RigidBodies).joints) include(node, body);
    this.centres = low.map((value, i) => (value + high[i]) / 2);
    const extents = low.map((value, i) => high[i] - value);
    this.sizes = new Float64Array(parts.count).map((_, part) =>
      Math.hypot(...extents.subarray(part * d, (part + 1) * d)),
    );
  }

  /** How far each motion of a part moves one unknown. */
  at(dof: number, part: number): number[] {
    const { dimension: d, nodes } = this.mesh;
    const i = dof % d;
    const arm = (k: number): number => (nodes[dof - i + k] - this.centres[part * d + k]) / this.sizes[part];
    const moves = Array<number>(this.count).fill(0);
    moves[i] = 1;
    if (d === 2) moves[2] = i === 0 ? -arm(1) : arm(0);
    if (d === 3) {
      moves[3 + ((i + 1) % 3)] = arm((i + 2) % 3);
      moves[3 + ((i + 2) % 3)] = -arm((i + 1) % 3);
    }
    return moves;
  }

  /**
   * For each part, the Gram matrix of its motions along the holds. On a curved wall, it leaves out as much as the
   * errors of the normals may resist, so that a shaft is found to turn in its bore.
   */
  resistance(holds: readonly Hold[]): Float64Array[] {
    const { count } = this;
    const d = this.mesh.dimension;
    const gramians = Array.from({ length: this.parts.count }, () => new Float64Array(count * count));
    for (const { node, normal, slack } of holds) {
      const part = this.parts.ofNode[node];
      const add = (weight: number, moves: readonly number[]): void => {
        for (let a = 0; a < count; a++)
          for (let b = 0; b < count; b++) gramians[part][a * count + b] += weight * moves[a] * moves[b];
      };
      const axes = Array.from({ length: d }, (_, i) => this.at(node * d + i, part));
      const along = axes[0].map((_, a) => axes.reduce((sum, moves, i) => sum + normal[i] * moves[a], 0));
      add(slack > 0 ? CURVED_WEIGHT : 1, along);
      if (slack > 0) for (const moves of axes) add(-CURVED_WEIGHT * (slack / 2) ** 2, moves);
    }
    return gramians;
  }
}

function describeFreeMotion(motions: RigidMotions, part: number, gramian: Float64Array): string | undefined {
  const { count, centres, sizes, mesh } = motions;
  const d = mesh.dimension;
  const loose = AXES.slice(0, d).filter((_, i) => gramian[i * count + i] <= 0);
  if (loose.length > 0) return `translation along ${loose.join(' and ')}`;

  const { values, vectors } = symmetricEigen(matrix(count, count, gramian));
  if (values[0] > FREE_MOTION * values[count - 1]) return undefined;
  const free = Array.from({ length: count }, (_, i) => vectors.get(i, 0));
  const [shift, spin] =
    d === 2
      ? [
          [free[0], free[1], 0],
          [0, 0, free[2]],
        ]
      : [free.slice(0, 3), free.slice(3)];
  const rate = Math.hypot(...spin);
  if (rate < 1e-3)
    return `translation along ${describePoint(
      shift.map((value) => withoutNoise(value, 1)),
      0,
      d,
    )}`;
  const pivot = AXES.slice(0, d).map((_, i) => {
    const [j, k] = [(i + 1) % 3, (i + 2) % 3];
    const offset = (sizes[part] * (spin[j] * shift[k] - spin[k] * shift[j])) / rate ** 2;
    return withoutNoise(centres[part * d + i] + offset, sizes[part]);
  });
  if (d === 2) return `rotation about ${describePoint(pivot, 0, 2)}`;
  const sign = Math.sign(spin.reduce((largest, value) => (Math.abs(value) > Math.abs(largest) ? value : largest)));
  const axis = spin.map((value) => withoutNoise((sign * value) / rate, 1));
  return `rotation about the axis through ${describePoint(pivot, 0, 3)} along ${describePoint(axis, 0, 3)}`;
}

function withoutNoise(value: number, scale: number): number {
  return Math.abs(value) < 1e-9 * scale ? 0 : value;
}

/** A body that can move although the joints stay closed and the holds stay put. */
function findMechanism(mesh: Mesh, bodies: RigidBodies, holds: readonly Hold[]): number | undefined {
  const motions = new RigidMotions(mesh, bodies);
  const { count } = motions;
  const [rows, columns, values]: number[][] = [[], [], []];
  const add = (row: number, column: number, value: number): void => {
    rows.push(row);
    columns.push(column);
    // Lowering the diagonal a little turns a zero eigenvalue into a negative one, which Cholesky cannot miss.
    values.push(row === column ? value * (1 - FREE_MOTION) : value);
  };
  for (const [body, gramian] of motions.resistance(holds).entries()) {
    gramian.forEach((value, k) => add(body * count + Math.floor(k / count), body * count + (k % count), value));
  }
  for (const { node, body } of bodies.joints) {
    const pair = [body, bodies.ofNode[node]];
    const unknown = (k: number): number => pair[Math.floor(k / count)] * count + (k % count);
    for (let dof = node * mesh.dimension; dof < (node + 1) * mesh.dimension; dof++) {
      const gap = [...motions.at(dof, pair[0]), ...motions.at(dof, pair[1]).map((move) => -move)];
      gap.forEach((left, a) => gap.forEach((right, b) => add(unknown(a), unknown(b), left * right)));
    }
  }
  const size = bodies.count * count;
  try {
    sparseCholesky(CsrMatrix.fromTriplets(size, size, rows, columns, values));
    return undefined;
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
    return Math.floor(error.index / count);
  }
}
