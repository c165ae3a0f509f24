import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Builds with 64-bit integers go by other names, so none is found by mistake. */
const FILE_NAMES: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['libopenblas.0.dylib', 'libopenblas.dylib'],
  win32: ['libopenblas.dll', 'openblas.dll'],
};
const UNIX_FILE_NAMES = ['libopenblas.so.0', 'libopenblas.so'];
const MULTIARCH: Partial<Record<NodeJS.Architecture, string>> = { x64: 'x86_64-linux-gnu', arm64: 'aarch64-linux-gnu' };

/**
 * The path of the system's OpenBLAS, found without loading it. `MOR_BLAS` overrides the search:
 * `off` gives undefined, and a path is returned as it is.
 */
export function findNativeBlas(): string | undefined {
  const setting = process.env.MOR_BLAS;
  if (setting) return setting.toLowerCase() === 'off' ? undefined : setting;
  const names = FILE_NAMES[process.platform] ?? UNIX_FILE_NAMES;
  return libraryFolders()
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find((path) => existsSync(path));
}

function libraryFolders(): string[] {
  const { env, platform, arch } = process;
  const listed = (variable: string): string[] => env[variable]?.split(delimiter).filter(Boolean) ?? [];
  if (platform === 'win32') return listed('PATH');
  if (platform === 'darwin') {
    return [
      ...listed('DYLD_LIBRARY_PATH'),
      '/opt/homebrew/opt/openblas/lib',
      '/usr/local/opt/openblas/lib',
      '/opt/local/lib',
    ];
  }
  return [
    ...listed('LD_LIBRARY_PATH'),
    '/usr/local/lib',
    join('/usr/lib', MULTIARCH[arch] ?? ''),
    '/usr/lib64',
    '/usr/lib',
  ];
}
