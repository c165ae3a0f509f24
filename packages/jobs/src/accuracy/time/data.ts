import type { Traced } from '@mor/discretizers/internal';
import { type Mu, type ParameterFunctional, Parameters } from '@mor/functions';
import { type Landmarks, landmarksOf } from '@mor/functions/internal';
import type { FullProblem } from '../../problem.js';

/** What the data of a problem do in time, at some parameter values. */
export interface Events extends Landmarks {
  /** The jumps of imposed values. The solution jumps with them. */
  readonly sudden: readonly number[];
}

/** A value that is no sum of products of a field and a course in time is followed at so many points. */
const POINTS = 12;

/** The values of a problem that depend on the time. */
export interface TimeData {
  /** Whether each is exactly a sum of fields times courses in time. The model has only an interpolation of any other. */
  readonly isSeparable: boolean;
  /** Undefined where there are too many to list. */
  readonly events: (mu: Mu) => Events | undefined;
}

/** Reads from the formulas of a problem what its data do in time. */
export function timeDataOf({ statement, mesh, model }: FullProblem): TimeData {
  let isSeparable = true;
  const { bilinear, linear, imposed, dirichlet } = statement!.weakForm;
  const end = model.times!.at(-1)!;
  const inTerms = [...bilinear, ...linear]
    .filter(({ field }) => field.parameters.has('t'))
    .flatMap((term) => coursesOf(term, term.region.points(term.form)));
  const { dimension, nodes } = mesh!;
  const inValues = (dirichlet.values.parameters.has('t') ? imposed : []).flatMap((term) => {
    const fixed = [...new Set(term.blocks.flatMap(({ connectivity }) => [...connectivity]))];
    const points = fixed.flatMap((node) => [...nodes.subarray(node * dimension, (node + 1) * dimension)]);
    return coursesOf(term, Float64Array.from(points));
  });

  function coursesOf({ data }: Traced, points: Float64Array): ParameterFunctional[] {
    return data.values.flatMap(({ datumAt }) => {
      const datum = datumAt(points);
      if (!datum.parameters.has('t')) return [];
      const factors = datum.split(points)?.map(({ factor }) => factor);
      if (factors) return factors.filter((factor) => factor !== 1).filter(({ parameters }) => parameters.has('t'));
      isSeparable = false;
      const entries = (points.length / mesh!.dimension) * datum.width;
      return Array.from({ length: POINTS }, (_, k) => datum.at(points, Math.floor(((k + 0.5) * entries) / POINTS)));
    });
  }

  const find = (mu: Mu): Events | undefined => {
    const all = landmarksOf([...inTerms, ...inValues], mu, end);
    const sudden = all && landmarksOf(inValues, mu, end)?.jumps;
    return all && sudden && { ...all, sudden };
  };
  // Most parameters have no part in these formulas.
  const used = Parameters.merge(...[...inTerms, ...inValues].map(({ parameters }) => parameters), { t: 1 }).without(
    't',
  );
  const known = new Map<string, Events | undefined>();
  const events = (mu: Mu): Events | undefined => {
    const key = used.flatten(mu).join();
    if (!known.has(key)) known.set(key, find(mu));
    return known.get(key);
  };
  return { isSeparable, events };
}
