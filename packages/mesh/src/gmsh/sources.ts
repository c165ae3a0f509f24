import { createHash } from 'node:crypto';
import { realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { decodeText, InputError } from '@mor/core';
import { readBytes } from '@mor/core/node';

const SCRIPT = /\.(geo|geo_unrolled|opt)$/i;
const CAD_FILE = /\.(step|stp|brep|iges|igs)$/i;
const COMMENT_OR_STRING = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"([^"]*)"|'([^']*)'/g;

/** Where a real file is put on an engine's private file system: at the same path, in POSIX form. */
export function toVirtual(path: string): string {
  return process.platform === 'win32' ? `/${path.replace(':', '').replaceAll('\\', '/')}` : path;
}

/** The inverse of `toVirtual`. */
export function toReal(path: string): string {
  return resolve(process.platform === 'win32' ? path.replace(/^\/(\w)\//, '$1:/') : path);
}

/** Whether a path, which may be any string of a script, names an ordinary file. */
export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/**
 * A `.geo` file and the files that it names, with scripts as plain UTF-8.
 * Gmsh runs on these copies, so the mesh belongs to the digest even if a file is edited meanwhile.
 */
export class GeoSources {
  /** The path as the user gave it. */
  readonly name: string;
  readonly main: string;
  readonly folder: string;
  /** By real, absolute path. */
  readonly files = new Map<string, Uint8Array>();
  /** Files whose names a script computes, so that only a run reveals them. Relative to `folder`. */
  readonly discovered: string[] = [];
  usesOpenCascade = false;
  /** The text of the scripts being scanned, each named by the one before. */
  private readonly open = new Map<string, string>();

  constructor(name: string) {
    this.name = name;
    const bytes = readBytes(name);
    this.folder = realpathSync(dirname(name));
    this.main = join(this.folder, basename(name));
    this.addScript(this.main, bytes);
  }

  /** Adds a file that Gmsh asked for, and says whether it exists and is new. */
  discover(path: string): boolean {
    const file = resolve(this.folder, path);
    if (this.files.has(file) || !isFile(file)) return false;
    this.discovered.push(relative(this.folder, file));
    this.add(file, SCRIPT.test(file));
    return true;
  }

  /** A file's path in the terms that the user gave. */
  display(path: string): string {
    const file = resolve(this.folder, path);
    return file === this.main ? this.name : join(dirname(this.name), relative(this.folder, file));
  }

  /** A hash of the contents and relative names, which stays the same when the folder moves. */
  digest(): string {
    const hash = createHash('sha256');
    for (const [path, bytes] of this.files)
      hash.update(`${relative(this.folder, path)}\0${bytes.length}\0`).update(bytes);
    return hash.digest('hex');
  }

  private add(path: string, isScript: boolean): void {
    if (this.files.has(path)) return;
    const bytes = readBytes(path);
    if (isScript) return this.addScript(path, bytes);
    this.files.set(path, bytes);
    this.usesOpenCascade ||= CAD_FILE.test(path);
  }

  /** Gmsh would recurse until it runs out of files or stack, unless a condition ends that. */
  private refuseLoop(path: string): void {
    if ([...this.open.values()].some((text) => /\bIf\s*\(/.test(text))) return;
    throw new InputError('it includes itself, directly or through other files. Break that loop.', {
      file: this.display(path),
    });
  }

  /** Any string that names a file counts, since it may reach Include, Merge or ShapeFromFile through a variable. */
  private addScript(path: string, bytes: Uint8Array): void {
    this.files.set(path, bytes);
    const text = decodeText(bytes, { file: this.display(path) });
    this.open.set(path, text);
    const portable = text.replace(COMMENT_OR_STRING, (whole, double?: string, single?: string, offset?: number) => {
      const literal = double ?? single;
      if (literal === undefined || offset === undefined) return whole;
      const command = /(\w+|>)[\s(]*$/.exec(text.slice(Math.max(0, offset - 60), offset))?.[1] ?? '';
      this.usesOpenCascade ||= command === 'SetFactory' && literal === 'OpenCASCADE';
      const target = resolve(dirname(path), literal);
      if (['Save', 'Print', '>'].includes(command) || !isFile(target)) return whole;
      this.add(target, command === 'Include' || SCRIPT.test(target));
      const isLoaded = ['Include', 'Merge'].includes(command);
      if (isLoaded && this.open.has(target)) this.refuseLoop(target);
      // An absolute path would lead native Gmsh past the copy.
      return isLoaded && isAbsolute(literal) ? whole[0] + relative(dirname(path), target) + whole[0] : whole;
    });
    this.open.delete(path);
    // Gmsh drops statements, or crashes, on a last line that has no end.
    this.files.set(path, new TextEncoder().encode(portable.endsWith('\n') ? portable : `${portable}\n`));
    // Gmsh applies the options that its window saved beside a file.
    if (isFile(`${path}.opt`)) this.add(`${path}.opt`, true);
  }
}
