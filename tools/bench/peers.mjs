import { condaEnvironment } from '../setup/conda.mjs';
import { pythonEnvironment } from '../setup/python.mjs';

/** The `bin` folder of each peer's environment, installed on first use. */
export const peers = {
  // One environment serves both users of PyTorch, which is several gigabytes. NeuROM imports a name that IPython 9 dropped.
  torch: () => pythonEnvironment('torch', ['neurom-py==4.0.4', 'ipython<9', 'opt_einsum', 'pymor==2024.1.2']),
  pymor: () => pythonEnvironment('pymor', ['pymor==2026.1.1']),
  fenicsx: () => condaEnvironment('fenicsx', ['fenics-dolfinx=0.11']),
};
