import { type CellBlock, referenceElement } from '@mor/mesh';
import { isOnAxis } from '../../physics/axis.js';
import type { FullProblem } from '../../problem.js';
import { extremes } from '../given-temperatures.js';
import { lastState, type MeshSolution } from './solutions.js';

/** A support at points, or along a curve in 3D, that carries a load. It has no area, so it sinks in without end. */
export interface PointSupport {
  /** Its vertices, alone or as the ends of each edge. */
  readonly places: readonly (readonly number[])[];
  /** How far it has sunk into its own cells, which is about what each refinement adds. */
  readonly indentation: number;
}

/** A support that sinks in by less than this share of the solution only stops a rigid motion. */
const UNLOADED = 1e-6;

/** Whether some cells are more than points or lines of the body. The axis of revolution is a line. */
export function hasArea(problem: FullProblem, blocks: readonly CellBlock[]): boolean {
  const onAxis = isOnAxis(problem);
  return blocks.some(
    ({ type, connectivity }) =>
      referenceElement(type).dimension >= problem.mesh!.dimension - 1 && !connectivity.every(onAxis),
  );
}

/** The supports without area that carry a load in any of some solutions. */
export function loadedPointSupports(problem: FullProblem, solutions: readonly MeshSolution[]): PointSupport[] {
  const { components = 1, statement, model } = problem;
  const imposed = statement?.weakForm.imposed ?? [];
  const onAxis = isOnAxis(problem);
  // The axis cannot move along the radius in any case.
  const isFirm = ({ blocks, component }: (typeof imposed)[number]): boolean =>
    hasArea(problem, blocks) ||
    (components > 1 && component === 0 && blocks.every(({ connectivity }) => connectivity.every(onAxis)));
  if (imposed.every(isFirm)) return [];
  const isHeld = new Uint8Array(model.order);
  for (const { blocks, component } of imposed.filter(isFirm))
    for (const { connectivity } of blocks) for (const node of connectivity) isHeld[node * components + component] = 1;

  return imposed.flatMap((support) => {
    const { blocks, component } = support;
    const cells = isFirm(support) ? [] : blocks.flatMap(cellsOf);
    const own = cells.filter(({ nodes }) => nodes.some((node) => !isHeld[node * components + component]));
    if (own.length === 0) return [];
    // Uneven weights keep the reactions of a couple from cancelling.
    const push = new Float64Array(model.order);
    for (const node of own.flatMap(({ nodes }) => nodes)) {
      const dof = node * components + component;
      push[dof] = isHeld[dof] ? 0 : 1 + Math.sin(node + 1) / 2;
    }
    const indentation = Math.max(...solutions.map((solution) => indentationOf(problem, solution, push)));
    return indentation > 0 ? { places: own.map(({ vertices }) => vertices), indentation } : [];
  });
}

/** The reaction over the stiffness, which are the first two derivatives of the energy along `push`. */
function indentationOf(problem: FullProblem, solution: MeshSolution, push: Float64Array): number {
  const u = lastState(solution);
  const [low, high] = extremes([u]);
  const step = 1e-3 * (high - low);
  const [back, rest, forth] = [-step, 0, step].map((length) =>
    problem.energy!(
      u.map((value, i) => value + length * push[i]),
      solution.mu,
    ),
  );
  const indentation = Math.abs((step * (forth - back)) / 2 / (forth - 2 * rest + back));
  return indentation > UNLOADED * (high - low) ? indentation : 0;
}

/** The nodes of each cell of a block, and the vertices among them. */
export function cellsOf({ type, connectivity }: CellBlock): { nodes: number[]; vertices: number[] }[] {
  const { nodeCount, vertexCount } = referenceElement(type);
  return Array.from({ length: connectivity.length / nodeCount }, (_, cell) => {
    const nodes = [...connectivity.subarray(cell * nodeCount, (cell + 1) * nodeCount)];
    return { nodes, vertices: nodes.slice(0, vertexCount) };
  });
}
