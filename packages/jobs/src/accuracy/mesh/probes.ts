// Two meshes may agree on a stress by chance, or because errors of both signs cancel. Stresses nearby give that away.
import type { Mesh } from '@mor/mesh';
import type { SurrogateOutput } from '@mor/surrogate';
import type { FullProblem } from '../../problem.js';
import { differencesOf } from './differences.js';
import { isStressOutput, type Nearness } from './singular.js';
import type { SolutionPair } from './solutions.js';
import { positionOf, surroundingsIn } from './surroundings.js';

/** By the order of the job's cells, about the share of their error in a stress that cells of one order more keep. */
const KEPT_SHARE = [0.15, 0.4];
const MAX_PROBES = 7;

/** The points at which an output's field is read, and the share of its typical change there that the output may keep. */
interface Probes {
  readonly output: SurrogateOutput;
  readonly points: readonly number[][];
  readonly share: number;
}

/** By name, the errors that stress outputs are likely to have on the richer mesh still, at each sample and time. */
export function remainingErrors(
  problem: FullProblem,
  richer: FullProblem,
  pairs: readonly SolutionPair[],
  near: ReadonlyMap<string, Nearness>,
): Map<string, Float64Array> {
  const all = probesOf(problem, richer.mesh!, near);
  if (all.length === 0) return new Map();
  const readings = all.flatMap(({ output, points }, o) => {
    const value = 'mean' in output ? output.mean : 'value' in output ? output.value : 'u';
    return points.map((at, p) => ({ name: `probe_${o}_${p}`, value, at }));
  });
  const differences = differencesOf(problem, richer, pairs, readings);
  return new Map(
    all.map(({ output, points, share }, o) => {
      const changes = points.map((_, p) => differences.get(`probe_${o}_${p}`)!.changes);
      const median = (k: number): number =>
        Float64Array.from(changes, (change) => Math.abs(change[k])).sort()[changes.length >> 1];
      return [output.name, changes[0].map((_, k) => share * median(k))];
    }),
  );
}

/** A stress at a point is probed at the vertices around it, and a mean at the singular vertices of its group. */
function probesOf({ mesh, data }: FullProblem, richer: Mesh, near: ReadonlyMap<string, Nearness>): Probes[] {
  const surroundings = surroundingsIn(mesh!);
  return (data.outputs ?? []).filter(isStressOutput).flatMap((output) => {
    if ('at' in output) {
      const vertices = surroundings(output.at).patch.slice(0, MAX_PROBES);
      return { output, points: vertices.map((v) => positionOf(mesh!, v)), share: KEPT_SHARE[mesh!.order - 1] };
    }
    const { vertices = [], share = 0 } = near.get(output.name) ?? {};
    const spread = vertices.filter((_, i) => i % Math.ceil(vertices.length / MAX_PROBES) === 0);
    // Those lie at the ends of the group, where a vertex has half the weight.
    return spread.length > 0 ? { output, points: spread.map((v) => positionOf(richer, v)), share: share / 2 } : [];
  });
}
