// Two meshes may agree on a stress by chance, or because errors of both signs cancel. Stresses nearby give that away.
import type { Mesh } from '@mor/mesh';
import type { SurrogateOutput } from '@mor/surrogate';
import { fieldOf } from '@mor/surrogate/internal';
import type { FullProblem } from '../../problem.js';
import { Formulas } from '../formulas.js';
import { gainOf, plainOutputs } from '../plain-output.js';
import { type Difference, differencesOf } from './differences.js';
import { isStressOutput, type Nearness } from './singular.js';
import { lastState, type SolutionPair } from './solutions.js';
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
  const all = probesOf(problem, richer.mesh!, pairs[0], near);
  if (all.length === 0) return new Map();
  const readings = all.flatMap(({ output, points }, o) => {
    const { overTime } = output;
    return points.map((at, p) => ({ name: `probe_${o}_${p}`, value: fieldOf(output)!, at, overTime }));
  });
  const differences = differencesOf(problem, richer, pairs, readings);
  return new Map(
    all.map(({ output, points, share }, o) => {
      const changes = points.map((_, p) => differences.get(`probe_${o}_${p}`)!.changes);
      const median = (k: number): number =>
        Float64Array.from(changes, (change) => Math.abs(change[k])).sort()[changes.length >> 1];
      const gain = gainOf(problem, { ...output, overTime: undefined })(pairs[0].own.mu);
      return [output.name, changes[0].map((_, k) => gain * share * median(k))];
    }),
  );
}

/** Adds what the formulas inherit of those errors. */
export function withFormulas(
  remaining: Map<string, Float64Array>,
  problem: FullProblem,
  pairs: readonly SolutionPair[],
  differences: ReadonlyMap<string, Difference>,
): Map<string, Float64Array> {
  const formulas = new Formulas(problem);
  const names = [...differences.keys()];
  const columns = [...differences.values()].map(({ values }) => values);
  const { times } = problem.model;
  const steps = times?.length ?? 1;
  const errorsOf = (q: number): Float64Array | undefined => {
    if (remaining.has(names[q]) || !formulas.dependsOn(q, (used) => remaining.has(names[used])))
      return remaining.get(names[q]);
    const errors = columns[q].map((_, k) => {
      const { mu } = pairs[Math.floor(k / steps)].own;
      const row = Float64Array.from(columns, (column) => column[k]);
      return formulas.changeOf(q, row, (used) => errorsOf(used)?.[k] ?? 0, times ? { ...mu, t: times[k % steps] } : mu);
    });
    remaining.set(names[q], errors);
    return errors;
  };
  names.forEach((_, q) => errorsOf(q));
  return remaining;
}

/** A stress at a point or a peak is probed at the vertices around it, and a mean at the singular vertices of its group. */
function probesOf(
  problem: FullProblem,
  richer: Mesh,
  { own }: SolutionPair,
  near: ReadonlyMap<string, Nearness>,
): Probes[] {
  const { mesh, data } = problem;
  const surroundings = surroundingsIn(mesh!);
  return (data.outputs ?? []).filter(isStressOutput).flatMap((output) => {
    const [plain] = plainOutputs(problem, output, [{ u: lastState(own), mu: own.mu }]);
    if ('at' in plain) {
      const vertices = surroundings(plain.at).patch.slice(0, MAX_PROBES);
      return { output, points: vertices.map((v) => positionOf(mesh!, v)), share: KEPT_SHARE[mesh!.order - 1] };
    }
    const { vertices = [], share = 0 } = near.get(output.name) ?? {};
    const spread = vertices.filter((_, i) => i % Math.ceil(vertices.length / MAX_PROBES) === 0);
    // Those lie at the ends of the group, where a vertex has half the weight.
    return spread.length > 0 ? { output, points: spread.map((v) => positionOf(richer, v)), share: share / 2 } : [];
  });
}
