// Paths on Gmsh's private file system: absolute, with forward slashes. A browser has no node:path.

const segments = (path: string): string[] => path.split('/').filter((name) => name !== '' && name !== '.');

export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/')) || '/';
}

/** Where a path leads from a folder, by its text alone. */
export function resolvePath(folder: string, path: string): string {
  const names = path.startsWith('/') ? [] : segments(folder);
  for (const name of segments(path)) {
    if (name === '..') names.pop();
    else names.push(name);
  }
  return `/${names.join('/')}`;
}

/** The way from a folder to a path. */
export function relativePath(folder: string, path: string): string {
  const [from, to] = [folder, path].map(segments);
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  return [...from.slice(shared).map(() => '..'), ...to.slice(shared)].join('/');
}
