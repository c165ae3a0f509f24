import type { Mu } from '@mor/functions';
import type { Mesh } from '@mor/mesh';
import type { Surrogate } from '@mor/surrogate';
import type { FullProblem } from '../problem.js';
import type { RunLog } from '../run-log.js';
import type { Study } from '../study.js';

/** What a check can look at, by the moment at which it runs. The first two come before the long work. */
export interface Checked {
  readonly mesh: Mesh;
  readonly problem: FullProblem;
  readonly result: {
    readonly surrogate: Surrogate;
    readonly problem: FullProblem;
    /** The values at which the model is likely to reach its extremes, without those where it must not be trusted. */
    readonly extremes: readonly Mu[];
  };
}

/** Looks for one kind of mistake in a job. It warns through the log, or throws an `InputError`. */
export type Check = {
  readonly [Moment in keyof Checked]?: (checked: Checked[Moment], study: Study, log: RunLog) => void;
};
