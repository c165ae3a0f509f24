import { createRequire } from 'node:module';
import { cacheFolder } from '@mor/core/node';
import { findNativeBlas } from '@mor/linalg/node';
import { findMeshers } from '@mor/mesh/node';
import { findMpi } from '@mor/mpi';
import { version } from '../installation.js';

/** Lists the optional parts that mor finds, and how to get the others. None is needed to evaluate a model. */
export async function doctor(): Promise<void> {
  const { native, wasm } = await findMeshers();
  const koffi = installed('koffi');
  const needsKoffi = koffi ? '' : ', and: npm install koffi';
  const blas = koffi && findNativeBlas();
  const mpi = koffi && findMpi();
  const tfjs = installed('@tensorflow/tfjs') && installed('@tensorflow/tfjs-backend-wasm');
  const rows: [name: string, found: string | false | undefined, otherwise: string][] = [
    [
      'Mesher, native',
      native && `Gmsh ${native.version}, ${native.path}`,
      'apt-get install gmsh, or: pip install gmsh',
    ],
    ['Mesher, WebAssembly', wasm && `Gmsh ${wasm.version}`, 'in a clone of mor, run: npm run add -- PROJECT gmsh-wasm'],
    [
      'BLAS',
      blas && `OpenBLAS, ${blas}`,
      `apt-get install libopenblas0-pthread${needsKoffi}. Until then the built-in kernels run`,
    ],
    [
      'MPI',
      mpi && `${mpi.implementation} ${mpi.version}, ${mpi.library}`,
      `apt-get install openmpi-bin, or mpich${needsKoffi}`,
    ],
    ['TensorFlow.js', tfjs && 'WebAssembly backend', 'npm install @tensorflow/tfjs @tensorflow/tfjs-backend-wasm'],
    [
      'TensorFlow.js, GPU',
      installed('@tensorflow/tfjs-node-gpu') && 'installed',
      'npm install @tensorflow/tfjs-node-gpu',
    ],
  ];
  const lines = rows.map(([name, found, otherwise]) => `${name.padEnd(21)} ${found || `not found: ${otherwise}`}`);
  process.stdout.write(
    `neurom ${version} on Node ${process.versions.node}\n${lines.join('\n')}\n${'Cache'.padEnd(21)} ${cacheFolder()}\n`,
  );
}

function installed(name: string): boolean {
  try {
    createRequire(import.meta.url).resolve(name);
    return true;
  } catch {
    return false;
  }
}
