import type { Surrogate, SurrogateCheck } from '@mor/surrogate';
import type { PageInput } from '@mor/viewer';

/** What a job computed, whatever its format and method. */
export interface Outcome extends Pick<PageInput, 'history' | 'view' | 'reference'> {
  readonly surrogate: Surrogate;
  readonly method: string;
  /** The potential energy at the default parameters, where the problem has one. */
  readonly energy: number | undefined;
  /** Against full solves on the same mesh. Absent where the result is itself the full solve. */
  readonly check?: SurrogateCheck | undefined;
  /** `fromJob` tells a tolerance that the job set from a default one. `cure` says what to try if it is missed. */
  readonly tolerance?: { readonly value: number; readonly fromJob: boolean; readonly cure: string } | undefined;
  /** More entries for `summary.json`. */
  readonly details?: Readonly<Record<string, unknown>> | undefined;
  /** Files that NeuROM writes under `Results`, by their path from there. They follow a results folder that the user chose. */
  readonly exports?: Readonly<Record<string, string | Uint8Array>> | undefined;
  /** More files, by their path from the results folder. An absolute path stands as it is. */
  readonly files?: Readonly<Record<string, string | Uint8Array>> | undefined;
}
