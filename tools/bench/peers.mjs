import { spawnSync } from 'node:child_process';
import { condaEnvironment } from '../setup/conda.mjs';
import { pythonEnvironment } from '../setup/python.mjs';
import { run, say } from '../setup/shell.mjs';

/** The `bin` folder of each peer's environment, installed on first use. */
export const peers = {
  // One environment serves both users of PyTorch, which is several gigabytes. NeuROM imports a name that IPython 9 dropped.
  torch: () => pythonEnvironment('torch', ['neurom-py==4.0.4', 'ipython<9', 'opt_einsum', 'pymor==2024.1.2']),
  pymor: () => pythonEnvironment('pymor', ['pymor==2026.1.1']),
  fenicsx: () => condaEnvironment('fenicsx', ['fenics-dolfinx=0.11']),
  reference: () => pythonEnvironment('reference', ['numpy', 'scipy', 'meshio']),
};

/** Installs Debian's CalculiX if it is missing and this user may. */
export function requireCalculix() {
  // Its exit status is not 0 even for -v.
  const found = () => !spawnSync('ccx', ['-v']).error;
  if (!found() && process.getuid?.() === 0) {
    say('installing calculix-ccx.');
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    for (const words of [['update'], ['install', '-y', 'calculix-ccx']]) run('apt-get', ['-qq', ...words], { env });
  }
  if (!found()) throw new Error('This row needs ccx on PATH. On Debian: sudo apt-get install calculix-ccx');
}
