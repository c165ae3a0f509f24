import type { Mu } from '@mor/functions';

/** The errors that one source, such as the mesh, causes in the quantities of a job. */
export interface ErrorSamples {
  /** Values all over the parameter space. The first holds the defaults. */
  readonly samples: readonly Mu[];
  /**
   * By quantity, the better value less the model's, in the quantity's own unit and with any safety factor applied.
   * One entry for each sample and, within a sample, for each of the model's times.
   */
  readonly errors: Readonly<Record<string, Float64Array>>;
}

/** What is known of the error of the mesh. */
export interface MeshErrors extends ErrorSamples {
  /** The quantities that grow without bound as the mesh is refined. */
  readonly singular: readonly string[];
  /** Those that converge slowly or not at all, since they are read at or beside a singular place. */
  readonly slow?: readonly string[] | undefined;
  /** For each cell, its estimated error in the energy norm at the defaults, as a share of the solution's norm. */
  readonly cells?: Float64Array | undefined;
}

/** All errors of a model. One that is absent was not estimated. */
export interface Errors {
  /** Absent where the model is the full solution itself. */
  readonly reduction?: ErrorSamples | undefined;
  readonly mesh?: MeshErrors | undefined;
  readonly time?: ErrorSamples | undefined;
}
