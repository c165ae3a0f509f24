// Where the data of a problem, and not its shape, make the solution singular.
import { sampleExactly } from '@mor/discretizers/internal';
import type { Mu } from '@mor/functions';
import { largestSize } from '../../checks/probes.js';
import { isTotal } from '../../checks/terms.js';
import type { FullProblem } from '../../problem.js';
import { cellsOf, hasArea } from './point-supports.js';

/** Imposed values that differ by less than this share of their size are the same. */
const SAME = 1e-9;

/** The points, and the edges in 3D or on an axis, that carry a force or a power. Each is given by its vertices. */
export function loadedPoints(problem: FullProblem): number[][] {
  return (problem.statement?.weakForm.linear ?? [])
    .flatMap((term) => (isTotal(term) && !hasArea(problem, term.region.blocks) ? term.region.blocks : []))
    .flatMap(cellsOf)
    .map(({ vertices }) => vertices);
}

/** The unknowns at which two supports meet with other values. The flux or traction there is not even integrable. */
export function imposedJumps({ statement, components = 1 }: FullProblem, samples: readonly Mu[]): Set<number> {
  const jumps = new Set<number>();
  if (!statement || statement.weakForm.imposed.length < 2) return jumps;
  const { imposed, assembler, dirichlet } = statement.weakForm;
  for (const { blocks, component, data } of imposed) {
    const nodes = assembler.space.nodesIn(blocks);
    const points = assembler.space.coordinates(nodes);
    const own = data.at({ points, count: nodes.length, normals: () => points, sample: sampleExactly });
    for (const mu of samples) {
      const holding = dirichlet.values.evaluate(mu);
      const tolerance = SAME * largestSize(holding);
      const dofs = nodes.map((node) => node * components + component);
      const values = own.evaluate(mu);
      const replaced = dofs.filter((dof, i) => Math.abs(values[i] - holding[dof]) > tolerance);
      // An entry that later ones replace altogether imposes nothing.
      if (replaced.length < dofs.length) for (const dof of replaced) jumps.add(dof);
    }
  }
  return jumps;
}
