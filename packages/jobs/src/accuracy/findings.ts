import type { Mu } from '@mor/functions';
import { judgedSize, relativeErrors } from '@mor/surrogate/internal';
import type { Deviation } from './deviations.js';
import type { Scales } from './scales.js';

/** The largest relative error that the check found in one thing that training aims for. */
export interface Finding {
  readonly kind: 'solution' | 'differences' | 'field' | 'output';
  /** That of the output or the field. */
  readonly name: string;
  /** Infinite where the model has no value. */
  readonly error: number;
  readonly tolerance: number;
  readonly mu: Mu;
  readonly time?: number | undefined;
}

/** What is judged, and by which tolerance. */
export interface Criteria {
  readonly tolerance: number;
  readonly outputTolerance: number;
  readonly hasZero: boolean;
  readonly field: string | undefined;
  /** The quantities of a deviation, if they are outputs. */
  readonly outputs: readonly string[];
  readonly scales: Scales;
  readonly times: Float64Array | undefined;
}

/** A field near zero is judged against this share of its median over the range. */
const FIELD_FLOOR = 0.01;

/** The error as a multiple of its tolerance. */
export const excessOf = ({ error, tolerance }: Finding): number => error / tolerance;

/** The worst error of the solution, and then those of its differences, of the field and of each output. */
export function findingsOf(deviations: readonly Deviation[], criteria: Criteria): Finding[] {
  const { tolerance, outputTolerance, field, outputs, scales, times } = criteria;
  const count = times?.length ?? 1;
  const worst = (errors: ArrayLike<number>, each = 1): Pick<Finding, 'error' | 'mu' | 'time'> => {
    let at = 0;
    for (let i = 1; i < errors.length; i++) if (errors[i] > errors[at]) at = i;
    return {
      error: errors[at],
      mu: deviations[Math.floor(at / each)].mu,
      time: each > 1 ? times![at % each] : undefined,
    };
  };
  const nodal = (kind: 'solution' | 'differences', pairs: Float64Array[]): Finding => ({
    kind,
    name: kind,
    tolerance,
    ...worst(relativeErrors(pairs)),
  });
  const findings = [
    nodal(
      'solution',
      deviations.map((each) => each.nodal),
    ),
  ];
  if (criteria.hasZero)
    findings.push(
      nodal(
        'differences',
        deviations.map((each) => each.differences),
      ),
    );
  if (field)
    findings.push({ kind: 'field', name: field, tolerance: outputTolerance, ...worst(fieldErrors(deviations)) });
  outputs.forEach((name, q) => {
    const shares = deviations.flatMap(({ truths, errors }) =>
      Array.from({ length: count }, (_, k) => {
        const [truth, error] = [truths[k * outputs.length + q], errors[k * outputs.length + q]];
        if (Number.isNaN(error)) return Number.isNaN(truth) ? 0 : Infinity;
        return Math.abs(error) / judgedSize(truth, scales[name]);
      }),
    );
    findings.push({ kind: 'output', name, tolerance: outputTolerance, ...worst(shares, count) });
  });
  return findings;
}

/** A field that is zero all over the range has no relative error. */
function fieldErrors(deviations: readonly Deviation[]): number[] {
  const sizes = Float64Array.from(deviations, ({ field }) => field[1]).filter((size) => size > 0);
  const floor = FIELD_FLOOR * sizes.sort()[sizes.length >> 1];
  return deviations.map(({ field: [distance, size] }) => {
    if (Number.isNaN(distance)) return Infinity;
    return sizes.length > 0 ? distance / Math.max(size, floor) : 0;
  });
}
