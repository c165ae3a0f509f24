// Where the stress or the heat flux is unbounded, from the angle and the supports of each wedge (Williams, 1952).
import type { Mesh } from '@mor/mesh';
import { type Wedge, wedgesAt, type WedgeSide } from '@mor/mesh/internal';
import type { FullProblem } from '../../problem.js';
import { positionOf } from './surroundings.js';

/** A boundary that turns by fewer degrees than this is taken for a smooth one, which facets or arcs stand in for. */
const KINK = 25;

/**
 * In the plane across a wedge, the angle above which it is singular, by what its sides hold: nothing (f), the normal
 * (n), the tangent (t), or both (c). A side that holds one of the two is a mirror, which doubles the angle.
 */
const CRITICAL_ANGLE: Readonly<Record<string, number>> = {
  ff: 180,
  cc: 180,
  cf: 61,
  fn: 90,
  cn: 90,
  ft: 129,
  ct: 90,
  nn: 90,
  tt: 90,
  nt: 45,
};

/** 1 for each unknown that is given, and for each node that is held along a skew normal. */
interface Supports {
  readonly fixed: Uint8Array;
  readonly sliding: Uint8Array;
}

/** The singular vertices in 2D, or edges in 3D, at the vertices that are wanted. */
export function singularCorners(problem: FullProblem, isWanted: Uint8Array): (readonly number[])[] {
  const mesh = problem.mesh!;
  const fixed = new Uint8Array(problem.model.order);
  for (const dof of problem.dirichletDofs!) fixed[dof] = 1;
  const sliding = new Uint8Array(mesh.nodeCount);
  for (const { blocks } of problem.statement?.weakForm.sliding ?? [])
    for (const { connectivity } of blocks) for (const node of connectivity) sliding[node] = 1;
  // A clamp disturbs a body by keeping it from contracting sideways.
  const contracts = problem.physics?.materials?.some(({ nu }) => Number(nu) !== 0) ?? true;
  const critical = contracts ? CRITICAL_ANGLE : { ...CRITICAL_ANGLE, cf: 90 };
  return wedgesAt(mesh, isWanted, materialsOf(problem))
    .filter((wedge) => isSingular(wedge, mesh, { fixed, sliding }, critical))
    .map(({ vertices }) => vertices);
}

/** For each cell, the first material with its constants. */
function materialsOf({ mesh, physics }: FullProblem): Int32Array {
  const labels = new Int32Array(mesh!.cellCount);
  const materials = physics?.materials ?? [];
  const constants = materials.map((material) => JSON.stringify({ ...material, group: undefined }));
  for (const [k, { group }] of materials.entries()) {
    const label = constants.indexOf(constants[k]);
    if (group === undefined) labels.fill(label);
    else for (const cell of mesh!.group(group, { dimension: mesh!.dimension }).cells!) labels[cell] = label;
  }
  return labels;
}

function isSingular(
  { vertices, angles: radians, sides }: Wedge,
  mesh: Mesh,
  supports: Supports,
  criticalAngles: typeof CRITICAL_ANGLE,
): boolean {
  const { fixed } = supports;
  const angles = [...radians.values()].map((angle) => (angle * 180) / Math.PI);
  const total = angles.reduce((sum, angle) => sum + angle);
  const isNear = (angle: number, other: number): boolean => Math.abs(angle - other) <= (KINK * other) / 180;
  const exceeds = (critical: number): boolean => total > critical && !isNear(total, critical);
  if (sides.length === 0) return angles.length > 1 && !angles.every((angle) => isNear(angle, 180));
  // Parts that touch only here are joined by a hinge.
  if (sides.length !== 2) return true;

  if (fixed.length === mesh.nodeCount) {
    const [one, other] = sides.map(({ nodes }) => nodes.every((node) => fixed[node]));
    // Where an interface meets a straight side of one kind, the flux is bounded only if it does so at a right angle.
    if (angles.length > 1 && one === other && isNear(total, 180)) return !angles.every((angle) => isNear(angle, 90));
    return exceeds(one === other ? 180 : 90);
  }
  const [one, other] = sides.map((side) => supportOf(side, vertices, mesh, supports));
  const pair = [one.across, other.across].sort().join('');
  const isMirrored = !/[fc]/.test(pair);
  if (angles.length > 1 && (isNear(total, 180) || total > 180))
    return !(isMirrored && angles.every((angle) => isNear(angle, 90)));
  if (one.components === other.components && isNear(total, 180)) return false;
  // Along an edge, the displacement obeys Laplace's equation.
  if (exceeds(one.along === other.along ? 180 : 90)) return true;
  return exceeds(criticalAngles[pair]) && !(isMirrored && isNear(total, 90));
}

/** What a side holds: which components, what across the wedge, and whether it holds the direction of the edge. */
function supportOf(
  { nodes, normal }: WedgeSide,
  vertices: readonly number[],
  mesh: Mesh,
  { fixed, sliding }: Supports,
): { components: string; across: string; along: boolean } {
  const d = mesh.dimension;
  const held = normal.map((_, i) => nodes.every((node) => fixed[node * d + i]));
  const shareOf = (direction: readonly number[]): number =>
    direction.reduce((sum, x, i) => sum + (held[i] ? x * x : 0), 0) / Math.hypot(...direction) ** 2;
  const [from, to] = vertices.map((vertex) => positionOf(mesh, vertex));
  const along = d === 3 ? shareOf(from.map((x, k) => x - to[k])) : 0;
  // The shares of three orthogonal directions add up to the number of components that are held.
  const tangent = held.filter(Boolean).length - shareOf(normal) - along;
  const slides = nodes.every((node) => sliding[node]);
  const across = 'fntc'[Number(slides || shareOf(normal) > 0.5) + 2 * Number(tangent > 0.5)];
  return { components: [...held, slides].join(), across, along: along > 0.5 };
}
