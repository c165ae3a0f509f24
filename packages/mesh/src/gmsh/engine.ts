/** One run of Gmsh. All paths are absolute on a private file system, also those in `args` and in the log. */
export interface EngineJob {
  readonly files: Readonly<Record<string, Uint8Array | string>>;
  /** Those that start with a slash are paths. */
  readonly args: readonly string[];
  /** The folder of the geometry. */
  readonly folder: string;
  /** The file to bring back. */
  readonly output: string;
  /** The main script, if it must run among the real files, where an engine can reach them. */
  readonly inPlace: string | undefined;
  /** Takes the lines of the log as they come, where an engine can tell them before the end. */
  readonly log: string[];
}

/** What a run left behind. */
export interface EngineResult {
  readonly status: number;
  readonly log: string[];
  readonly output: Uint8Array | undefined;
  readonly ranInPlace?: boolean;
  /** Why Gmsh stopped, if not of its own will. */
  readonly crash?: string | undefined;
}

/** The two forms of Gmsh. */
export type EngineName = 'wasm' | 'native';

/** A way to run Gmsh. An aborted run ends at once, and rejects with the signal's reason. */
export type Engine = (job: EngineJob, signal: AbortSignal) => Promise<EngineResult>;
