import { axisTolerance } from '@mor/surrogate/internal';
import type { FullProblem } from '../problem.js';

/** Whether a node lies on the axis of revolution. Only an axisymmetric body has one. */
export function isOnAxis({ mesh, physics }: FullProblem): (node: number) => boolean {
  if (!mesh || physics?.plane !== 'axisymmetric') return () => false;
  const tolerance = axisTolerance(mesh);
  return (node) => mesh.nodes[2 * node] <= tolerance;
}
