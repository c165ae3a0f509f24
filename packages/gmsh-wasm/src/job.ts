/** The release of Gmsh that the binary is built from. */
export const GMSH_VERSION = '4.8.4';

/** One run of Gmsh's command line, on a file system in memory that holds nothing but `files`. */
export interface GmshJob {
  readonly args: readonly string[];
  /** By path, with forward slashes. Relative paths start at `folder`. */
  readonly files: Readonly<Record<string, Uint8Array | string>>;
  /** The paths of the files to bring back. */
  readonly outputs: readonly string[];
  /** The working folder; `/job` by default. */
  readonly folder?: string | undefined;
}

/** When to stop a run. */
export interface RunOptions {
  /** In seconds; 600 by default. Past it the run fails with a `ComputationError`. */
  readonly timeLimit?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** What a run left behind. */
export interface GmshResult {
  /** Gmsh's exit status, which is 0 only if it met no error. */
  readonly status: number;
  /** The lines that it printed. */
  readonly log: string[];
  /** Those of the job's `outputs` that it wrote. */
  readonly files: Record<string, Uint8Array>;
  /** Why it stopped, if it crashed or ran out of its 2 GB of memory. */
  readonly crash?: string | undefined;
}

/** What a worker is sent. */
export interface Request {
  readonly job: GmshJob;
  readonly module: WebAssembly.Module;
  /** The URL of Emscripten's JavaScript. */
  readonly glue: string;
}

/** What a worker answers. */
export type Reply = { readonly result: GmshResult } | { readonly failure: string };
