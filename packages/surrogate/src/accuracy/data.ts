import type { Matrix } from '@mor/linalg';
import type { Scale } from '../scale.js';

/** The sources of an output's error. */
export const ERROR_SOURCES = ['reduction', 'mesh', 'time'] as const;

export type ErrorSource = (typeof ERROR_SOURCES)[number];

/** The errors that one source was found to cause. */
export interface ErrorTable {
  /** A row of flat parameter values for each sample. */
  readonly points: Matrix;
  /** In a transient model, the times that were kept, from its first to its last. */
  readonly times?: Float64Array | undefined;
  /** A row for each sample, and within it for each time. A column for each output: its error over its `judgedSize`. */
  readonly shares: Matrix;
}

/** What is known of the errors of a model's outputs. A source that is absent was not estimated, and `'none'` causes no error. */
export type SurrogateAccuracy = { readonly [Source in ErrorSource]?: ErrorTable | 'none' | undefined } & {
  /** One for each output, in order. `singular` marks one that grows without bound as the mesh is refined. */
  readonly outputs: readonly (Scale & { readonly singular: boolean })[];
};

/** How far an output may be from the exact solution, in its own unit. What was not estimated is `null`. */
export type OutputError = { readonly [Source in ErrorSource]: number | null } & {
  /** The sum of those that were estimated. */
  readonly total: number | null;
  /** The output grows without bound as the mesh is refined. */
  readonly singular: boolean;
};
