// Where MPI libraries lie. A launcher works only with its own, which need not be the one that the dynamic linker finds.
import { existsSync, readFileSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import type { Implementation } from './launcher.js';

const FILES: Readonly<Record<Implementation, readonly string[]>> = {
  'Open MPI': ['libmpi.so.40', 'libmpi.40.dylib'],
  MPICH: ['libmpich.so.12', 'libmpi.so.12', 'libmpi.12.dylib'],
};
/** The programs whose children the ranks are. */
const STARTER = /^(mpirun|mpiexec|orterun|orted|prte|hydra_pmi_proxy)/;

/** The paths and names to load, the likeliest first. `launched` says whether a launcher has started this process. */
export function candidateLibraries(
  implementations: readonly Implementation[],
  { launched }: { launched: boolean },
): string[] {
  const names = implementations.flatMap((implementation) => FILES[implementation]);
  const under = (prefixes: readonly (string | undefined)[]): string[] =>
    prefixes
      .flatMap((prefix) => (prefix ? ['lib', 'lib64'].map((folder) => join(prefix, folder)) : []))
      .flatMap((folder) => names.map((name) => join(folder, name)))
      .filter((path) => existsSync(path));
  const mpirun = mpirunOnPath();
  // Under srun no such program runs, and the modules that are loaded decide.
  const starter = launched ? starterAmongAncestors() : mpirun;
  const homebrew = [process.env.HOMEBREW_PREFIX, '/opt/homebrew', '/usr/local'];
  return [...new Set([...under([prefixOf(starter)]), ...names, ...under([prefixOf(mpirun), ...homebrew])])];
}

const prefixOf = (program: string | undefined): string | undefined => program && dirname(dirname(program));

function mpirunOnPath(): string | undefined {
  const folders = process.env.PATH?.split(delimiter).filter(Boolean) ?? [];
  const found = folders.map((folder) => join(folder, 'mpirun')).find((path) => existsSync(path));
  return found && realpathSync(found);
}

/** Looks past the shells and wrappers between the launcher and this process. */
function starterAmongAncestors(): string | undefined {
  try {
    for (let pid = process.ppid; pid > 0;) {
      const program = readlinkSync(`/proc/${pid}/exe`);
      if (STARTER.test(basename(program))) return program;
      pid = Number(/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]);
    }
  } catch {
    // Only Linux has /proc, and it hides the processes of other users.
  }
  return undefined;
}
