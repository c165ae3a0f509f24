import { folderOf, relativePath, resolvePath } from './paths.js';

/** A geometry's surroundings, by their paths on Gmsh's private file system. */
export interface GeoFiles {
  /** The geometry's path as the user gave it. */
  readonly name: string;
  readonly main: string;
  /** Where a name in a script leads from a folder. Links to folders are followed. */
  resolve(folder: string, name: string): string;
  /** The bytes of a file, or undefined if the path, which may be any string of a script, names none. */
  read(path: string): Promise<Uint8Array | undefined>;
  /** A path in the terms that the user gave. */
  display(path: string): string;
}

/** Deep enough for any script to reach above its own folder. */
const WORKING_FOLDER = '/job/_/_/_/_/_/_/_';

/** The files that a caller reads, by names in the form of `name`: a path or an address. */
export function filesThrough(name: string, read: (name: string) => Promise<Uint8Array | undefined>): GeoFiles {
  const main = resolvePath(WORKING_FOLDER, name);
  const display = (path: string): string => {
    if (path === main) return name;
    if (!name.startsWith('/') && !path.startsWith('/job/')) return path;
    const parts = name.split('/').slice(0, -1);
    for (const part of relativePath(folderOf(main), path).split('/')) {
      if (part === '..' && !['', '.', '..'].includes(parts.at(-1) ?? '')) parts.pop();
      else parts.push(part);
    }
    return parts.join('/');
  };
  return { name, main, resolve: resolvePath, read: (path) => read(display(path)), display };
}
