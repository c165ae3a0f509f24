/** A complex number, or a complex vector or matrix held as two real ones. */
export interface Complex<Part = number> {
  readonly re: Part;
  readonly im: Part;
}

/** One report from long work. */
export interface Progress {
  /** What is being done, such as `'greedy'`. */
  readonly stage: string;
  readonly done: number;
  /** The most that `done` can reach, where that is known. */
  readonly total?: number | undefined;
  /** A few words on the current state, such as the error so far. */
  readonly detail?: string | undefined;
}

/** Libraries never print: long work reports here. */
export interface ProgressOption {
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}
