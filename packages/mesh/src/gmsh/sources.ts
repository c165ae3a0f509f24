import { decodeText, InputError } from '@mor/core';
import type { GeoFiles } from './files.js';
import { folderOf, relativePath, resolvePath } from './paths.js';
import { COMMENT_OR_STRING, type Variables, withVariables } from './variables.js';

export const SCRIPT = /\.(geo|geo_unrolled|opt)$/i;
const CAD_FILE = /\.(step|stp|brep|iges|igs)$/i;

/** What makes a mesh depend on more than the files that can be seen in the script. */
const OUTSIDE_INPUT = [
  /\b(GetEnv|Today|System|SystemCall|NonBlockingSystemCall|OnelabRun)\b/,
  /\b(FileExists|ListFromFile|ShapeFromFile)\s*\((?!\s*""\s*\))/,
  /\.FileName\s*=(?!\s*""\s*;)/,
];

/** Only the log tells of an include with a computed name, and a script can silence that. */
const COMPUTED_INCLUDE = /\b(Include|Merge)\b(?!\s*""\s*;)/;
const QUIET = /\bGeneral\.(Verbosity|Terminal)\s*=/;

/** A script that does this has seen to its unit of length. */
const SCALING = /\b(OCCScaling|Mesh\.ScalingFactor|Dilate)\b/;

/**
 * A `.geo` file and the files that it names, with scripts as plain UTF-8.
 * Gmsh runs on these copies, so the mesh belongs to them even if a file is edited meanwhile.
 */
export class GeoSources {
  /** The path as the user gave it. */
  readonly name: string;
  readonly main: string;
  readonly folder: string;
  /** By their paths on Gmsh's private file system. */
  readonly files = new Map<string, Uint8Array>();
  /** Files whose names a script computes, so that only a run reveals them. Relative to `folder`. */
  readonly discovered: string[] = [];
  usesOpenCascade = false;
  /** The scripts so far, without their comments and with their strings empty. */
  private code = '';
  private readsThroughLink = false;
  private setsUnit = false;
  /** The CAD files that are read before any unit is set. */
  private readonly readEarly = new Set<string>();
  private readonly origin: GeoFiles;
  private readonly script: Uint8Array;
  private variables: Variables = {};
  /** The paths of the scripts, the main one first. */
  private readonly scripts: string[] = [];
  /** The text of the scripts being scanned, each named by the one before. */
  private readonly open = new Map<string, string>();

  private constructor(origin: GeoFiles, script: Uint8Array) {
    this.origin = origin;
    this.script = script;
    this.name = origin.name;
    this.main = origin.main;
    this.folder = folderOf(origin.main);
  }

  /** Starts from the bytes of the main script. */
  static async gather(origin: GeoFiles, script: Uint8Array, variables: Variables = {}): Promise<GeoSources> {
    const sources = new GeoSources(origin, script);
    await sources.addScript(origin.main, script);
    if (Object.keys(variables).length > 0) sources.set(variables);
    return sources;
  }

  /** Whether copies of the files may give another mesh than the real ones, and a cached mesh may be stale. */
  get needsRealFiles(): boolean {
    const { code } = this;
    const hidesIncludes = COMPUTED_INCLUDE.test(code) && QUIET.test(code);
    return this.readsThroughLink || hidesIncludes || OUTSIDE_INPUT.some((pattern) => pattern.test(code));
  }

  /** The CAD files that OpenCASCADE converts to millimetres, without a word from the script. */
  cadInMillimetres(): string[] {
    if (SCALING.test(this.code)) return [];
    return [...this.files.keys()].filter((path) => CAD_FILE.test(path) && (!this.setsUnit || this.readEarly.has(path)));
  }

  /** The sources of the same script, with nothing discovered yet. */
  afresh(): Promise<GeoSources> {
    return GeoSources.gather(this.origin, this.script, this.variables);
  }

  /** Adds the files that Gmsh asked for, and says whether any exists and is new. */
  async discover(paths: readonly string[]): Promise<boolean> {
    const before = this.discovered.length;
    for (const path of paths) {
      const file = resolvePath(this.folder, path);
      this.readsThroughLink ||= this.origin.resolve(this.folder, path) !== file;
      if (this.files.has(file) || !(await this.add(file, SCRIPT.test(file)))) continue;
      this.discovered.push(relativePath(this.folder, file));
    }
    return this.discovered.length > before;
  }

  /** A file's path in the terms that the user gave. */
  display(path: string): string {
    return this.origin.display(resolvePath(this.folder, path));
  }

  private set(variables: Variables): void {
    if (this.needsRealFiles)
      throw new InputError(
        'it reads the environment, or files by computed names or through links, so its variables cannot be set. Name its files plainly.',
        { file: this.name },
      );
    this.variables = variables;
    const texts = this.scripts.map((path) => new TextDecoder().decode(this.files.get(path)));
    withVariables(texts, variables, this.name).forEach((text, k) =>
      this.files.set(this.scripts[k], new TextEncoder().encode(text)),
    );
  }

  /** Says whether the file exists. */
  private async add(path: string, isScript: boolean): Promise<boolean> {
    if (this.files.has(path)) return true;
    const bytes = await this.origin.read(path);
    if (!bytes) return false;
    if (isScript) await this.addScript(path, bytes);
    else this.files.set(path, bytes);
    this.usesOpenCascade ||= CAD_FILE.test(path);
    return true;
  }

  /** Gmsh would recurse until it runs out of files or stack, unless a condition ends that. */
  private refuseLoop(path: string): void {
    if ([...this.open.values()].some((text) => /\bIf\s*\(/.test(text))) return;
    throw new InputError('it includes itself, directly or through other files. Break that loop.', {
      file: this.display(path),
    });
  }

  private async addScript(path: string, bytes: Uint8Array): Promise<void> {
    this.files.set(path, bytes);
    this.scripts.push(path);
    const text = decodeText(bytes, { file: this.display(path) });
    this.open.set(path, text);
    this.code += `${text.replace(COMMENT_OR_STRING, (whole) => (whole[0] === '/' ? ' ' : '""'))}\n`;
    let portable = '';
    let copied = 0;
    for (const { 1: double, 2: single, index } of text.matchAll(COMMENT_OR_STRING)) {
      const literal = double ?? single;
      if (!literal) continue;
      const command = /(\w+|>)[\s(=]*$/.exec(text.slice(Math.max(0, index - 60), index))?.[1] ?? '';
      portable += text.slice(copied, index + 1) + (await this.follow(folderOf(path), command, literal));
      copied = index + 1 + literal.length;
    }
    portable += text.slice(copied);
    this.open.delete(path);
    // Gmsh drops statements, or crashes, on a last line that has no end.
    this.files.set(path, new TextEncoder().encode(portable.endsWith('\n') ? portable : `${portable}\n`));
    // Gmsh applies the options that its window saved beside a file.
    if (!path.endsWith('.opt')) await this.add(`${path}.opt`, true);
  }

  /**
   * Adds the file that a string names, and returns the string that leads to the copy.
   * Any string counts, since it may reach Include, Merge or ShapeFromFile through a variable.
   */
  private async follow(folder: string, command: string, literal: string): Promise<string> {
    this.usesOpenCascade ||= command === 'SetFactory' && literal === 'OpenCASCADE';
    this.setsUnit ||= command === 'OCCTargetUnit';
    if (['Save', 'Print', '>'].includes(command)) return literal;
    const target = this.origin.resolve(folder, literal);
    if (!(await this.add(target, command === 'Include' || SCRIPT.test(target)))) return literal;
    const isDirect = !literal.startsWith('/') && target === resolvePath(folder, literal);
    if (!this.setsUnit && ['Merge', 'ShapeFromFile'].includes(command)) this.readEarly.add(target);
    if (!['Include', 'Merge'].includes(command)) {
      this.readsThroughLink ||= !isDirect && !literal.startsWith('/');
      return literal;
    }
    if (this.open.has(target)) this.refuseLoop(target);
    // An absolute path would lead native Gmsh past the copy, and the copies have no links.
    return isDirect ? literal : relativePath(folder, target);
  }
}
