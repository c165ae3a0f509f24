import { ComputationError, InputError, type MorError, withPlace } from '@mor/core';
import type { EngineResult } from './engine.js';
import { relativePath, resolvePath } from './paths.js';
import type { GeoSources } from './sources.js';

const MAX_SHOWN = 5;

/** How Gmsh says that its build or its system lacks something. Modules have capitals, unlike in "requires 3 points". */
const LACK =
  /OpenCASCADE|be compiled with|not compiled|requires (the |a )?[A-Z]|Unknown field type|of memory|system call/;

/** A message about a geometry. Its file is relative to the geometry's folder, so that it can be cached. */
export interface GeoMessage {
  readonly text: string;
  readonly file?: string | undefined;
  readonly line?: number | undefined;
}

/** Gmsh's first few distinct errors or warnings, without the summary in which it repeats them. */
export function gmshMessages(log: string[], level: 'Error' | 'Warning', sources: GeoSources): GeoMessage[] {
  const texts = log.filter((line) => line.startsWith(level)).map((line) => line.replace(/^\w+\s*: /, ''));
  const summary = texts.findIndex((text) => text.startsWith('-----'));
  return [...new Set(summary < 0 ? texts : texts.slice(0, summary))].slice(0, MAX_SHOWN).map((whole) => {
    const [, path, line, text] = /^'(.*)', line (\d+) ?: (.*)$/.exec(whole) ?? [];
    return path
      ? { text, file: relativePath(sources.folder, resolvePath(sources.folder, path)), line: Number(line) }
      : { text: whole };
  });
}

/** A message with its place in the user's files. */
export function showMessage({ text, file, line }: GeoMessage, sources: GeoSources): string {
  return withPlace(text, { file: file === undefined ? sources.name : sources.display(file), line });
}

/** Gmsh's warnings, each on a new line. They often hold the cause of a failure. */
export function showWarnings(log: string[], sources: GeoSources): string {
  return gmshMessages(log, 'Warning', sources)
    .map((warning) => `\n${showMessage({ ...warning, text: `Gmsh warned: ${warning.text}` }, sources)}`)
    .join('');
}

/** The files that Gmsh read or missed. */
export function mentionedFiles(log: string[]): string[] {
  return log.flatMap((line) => {
    const path = /^(?:Info\s*: Reading|(?:Error|Warning).* (?:file|open)) '(.+)'/i.exec(line)?.[1];
    return path?.startsWith('/') ? path : [];
  });
}

/** Whether a run failed for lack of something that native Gmsh has. After a mere warning the mesh is still good. */
export function lacksFeature({ log, crash }: EngineResult): boolean {
  return crash !== undefined || log.some((line) => line.startsWith('Error') && LACK.test(line));
}

/** Says what Gmsh as WebAssembly lacked. */
export function explainLack({ log, crash }: EngineResult, sources: GeoSources): string {
  if (log.some((line) => /^Error.*OpenCASCADE/i.test(line))) return 'Gmsh as WebAssembly has no OpenCASCADE.';
  return `Gmsh as WebAssembly cannot mesh it (${crash ?? gmshMessages(log, 'Error', sources)[0].text}).`;
}

/** The error for a run that gave no mesh, or a mesh after errors. */
export function failureOf({ log, status, crash, output }: EngineResult, sources: GeoSources): MorError | undefined {
  const errors = gmshMessages(log, 'Error', sources);
  const said = showWarnings(log, sources);
  if (errors.length > 0) {
    // Gmsh gives the cause first, and then the line of the statement that failed for it.
    const placed = errors.findIndex(({ line }) => line !== undefined);
    const { file, line } = errors[placed] ?? {};
    const lead = errors.slice(0, placed + 1 || undefined).map(({ text }) => text);
    const rest = errors.slice(lead.length).map((error) => showMessage(error, sources));
    const message = [`Gmsh: ${lead.join('; ')}`, ...rest].join('\n') + said;
    return new InputError(message, { file: file === undefined ? sources.name : sources.display(file), line });
  }
  if (crash) return new ComputationError(`${sources.name}: Gmsh stopped, as ${crash}. Try a coarser mesh.${said}`);
  if (status !== 0)
    return new ComputationError(
      [`${sources.name}: Gmsh failed with status ${status}.`, ...log.slice(-3)].join('\n') + said,
    );
  if (output) return undefined;
  return new InputError('Gmsh wrote no mesh. Remove any Exit command, and close every If, For and comment.', {
    file: sources.name,
  });
}
