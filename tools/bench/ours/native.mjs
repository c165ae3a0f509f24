// Native libraries that serve as peers.
import { createRequire } from 'node:module';

export const loadKoffi = () => createRequire(import.meta.url)('koffi');

/** Loads the first of `files` that is there. */
export function loadLibrary(files, name, debianPackage) {
  const koffi = loadKoffi();
  const reasons = [];
  for (const file of files.filter(Boolean)) {
    try {
      return koffi.load(file);
    } catch ({ message }) {
      reasons.push(message);
    }
  }
  const cause = reasons.join('; ');
  throw new Error(`This row needs ${name}. On Debian: apt-get install ${debianPackage}`, { cause });
}
