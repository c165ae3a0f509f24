import { ComputationError, InputError } from '@mor/core';
import { MAX_CELLS, roughly } from '../limits.js';
import type { SizeField } from '../refine/size-field.js';
import { sizesScript, unstructured } from './background-sizes.js';
import type { Engine, EngineResult } from './engine.js';
import { mentionedFiles, showWarnings } from './messages.js';
import { estimateScript, reported, settingsScript } from './scripts.js';
import type { GeoSources } from './sources.js';

/** What Gmsh is asked for. */
export interface MeshSettings {
  readonly size: number | undefined;
  readonly order: number | undefined;
  readonly dimension: number | undefined;
  readonly glue: boolean;
  readonly guide?: boolean | undefined;
  readonly sizes?: SizeField | undefined;
  readonly faces?: boolean | undefined;
  readonly entities?: boolean | undefined;
}

/** Ways to join parts, the gentlest first. A fuzzy fragmentation also closes the tiny gaps that CAD exports leave. */
export const JOINS = ['coherence', 'fragments', 'fuzzy'] as const;
export type Join = (typeof JOINS)[number];

/** One of the runs that it may take to get there. */
export interface Attempt extends MeshSettings {
  /** Gmsh's Mesh.HighOrderOptimize. */
  readonly optimizer?: number | undefined;
  /** How to join the parts. The mesh then has no groups. Fragments need OpenCASCADE, which is forced on the script. */
  readonly join?: Join;
  /** A quadratic mesh that tells where each entity lies. */
  readonly outline?: boolean;
}

/** Meshing that takes longer than this many milliseconds has its size estimated on the side. */
const PATIENCE = 1500;

/** Timers overflow beyond this many milliseconds. */
const LONGEST_DELAY = 2 ** 31 - 1;

const [SCRIPT, OUTPUT] = ['/.mor/after.geo', '/.mor/mesh.msh'];

/** Meshes a geometry within the limits on time and cells, and adds to `sources` the files that Gmsh turns out to need. */
export async function runGmsh(
  engine: Engine,
  sources: GeoSources,
  attempt: Attempt,
  timeLimit: number,
): Promise<EngineResult> {
  const { size, order, dimension } = attempt;
  const stop = new AbortController();
  const heard: string[] = [];
  const inPlace = sources.needsRealFiles ? sources.main : undefined;
  const run = (script: string, log: string[] = []): Promise<EngineResult> => {
    const files = Object.fromEntries(attempt.sizes ? unstructured(sources.files) : sources.files);
    if (attempt.join && attempt.join !== 'coherence' && !sources.usesOpenCascade)
      files[sources.main] = withOpenCascade(files[sources.main]);
    const args = [sources.main, SCRIPT, `-${dimension ?? 3}`, '-o', OUTPUT, '-nopopup'];
    args.push('-string', 'General.AbortOnError = 1;');
    if (order !== undefined) args.push('-order', `${order}`);
    if (size !== undefined) args.push('-clmax', `${size}`);
    return engine(
      { files: { ...files, [SCRIPT]: script }, args, folder: sources.folder, output: OUTPUT, inPlace, log },
      stop.signal,
    );
  };
  const tooMany = (count: string): InputError =>
    new InputError(
      `${size === undefined ? 'its element sizes' : `the element size ${size}`} would give ${count} cells, and the limit is ` +
        `${roughly(MAX_CELLS)}. Choose a larger size, in the units of the geometry.`,
      { file: sources.name },
    );
  const estimate = async (): Promise<void> => {
    const [cells = 0] = reported((await run(estimateScript(dimension))).log, 'estimate') ?? [];
    if (cells > MAX_CELLS) throw tooMany(`${roughly(cells)} or more`);
  };

  let check: Promise<void> | undefined;
  const timers = [
    // Two runs at once on the real files could spoil each other's.
    setTimeout(() => inPlace || void (check ??= estimate()).catch((error) => stop.abort(error)), PATIENCE),
    setTimeout(
      () => {
        const said = showWarnings(heard, sources);
        const cure = said
          ? `Its warnings may tell why:${said}`
          : 'Choose a larger element size, or raise the time limit.';
        stop.abort(new ComputationError(`${sources.name}: Gmsh did not finish within ${timeLimit} s. ${cure}`));
      },
      Math.min(1000 * timeLimit, LONGEST_DELAY),
    ),
  ];
  try {
    for (let guarded = true; ;) {
      heard.length = 0;
      const result = await run(settingsScript(attempt, guarded) + sizesScript(attempt.sizes), heard);
      if ((await sources.discover(mentionedFiles(result.log))) && !result.ranInPlace) continue;
      // Too small a size is the likeliest cause of a crash, and has the better message.
      if (result.crash) await (check ??= estimate());
      if (result.status !== 0 || !reported(result.log, 'halted')) return result;
      const [, , cellsAcross = 0] = reported(result.log, 'settings') ?? [];
      if (cellsAcross > 10 * MAX_CELLS) throw tooMany('far too many');
      await (check ??= estimate());
      guarded = false;
    }
  } finally {
    timers.forEach(clearTimeout);
    stop.abort();
    await check?.catch(() => undefined);
  }
}

/** The same script for the other kernel, with its lines where they were. */
function withOpenCascade(script: Uint8Array): Uint8Array {
  const text = new TextDecoder().decode(script).replaceAll('"Built-in"', '"OpenCASCADE"');
  return new TextEncoder().encode(`SetFactory("OpenCASCADE"); ${text}`);
}
