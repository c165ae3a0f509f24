import { createRequire } from 'node:module';
import { InputError } from '@mor/core';
import { loadForGood } from '@mor/core/internal';
import type Koffi from 'koffi';
import { findLauncher, type Implementation, type Launcher, TO_RUN_ALONE } from './launcher.js';
import { candidateLibraries } from './search.js';

/** An MPI library of this machine. */
export interface MpiInfo {
  /** Libraries that share MPICH's binary interface, such as Intel MPI, count as MPICH. */
  readonly implementation: Implementation;
  /** The name or path by which it was loaded. */
  readonly library: string;
  readonly version: string;
}

/** A library that is loaded, but not initialised. */
export interface LoadedLibrary extends MpiInfo {
  readonly handle: ReturnType<typeof Koffi.load>;
}

/** Twice MPICH's MPI_MAX_LIBRARY_VERSION_STRING, which is the larger. */
const VERSION_BYTES = 16384;

/** The library that a job started here would use, if there is one. This does not initialise MPI. */
export function findMpi(): MpiInfo | undefined {
  if (process.env.MOR_MPI === 'off') return undefined;
  try {
    const { implementation, library, version } = loadLibrary(findLauncher());
    return { implementation, library, version };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The library for processes that `launcher` has started. */
export function libraryFor(launcher: Launcher): LoadedLibrary {
  const { name, implementations } = launcher;
  const loaded = loadLibrary(launcher);
  if (implementations.includes(loaded.implementation)) return loaded;
  throw new InputError(
    `The job was started by ${name}, but ${loaded.library} is ${loaded.implementation}, so each process would run alone. ` +
      `Start it with the mpirun of ${loaded.implementation}, or set MOR_MPI to the library of ${implementations[0]}. ${TO_RUN_ALONE}`,
  );
}

function loadLibrary(launcher: Launcher | undefined): LoadedLibrary {
  const implementations = launcher?.implementations ?? ['Open MPI', 'MPICH'];
  const koffi = loadKoffi();
  // As it loads, UCX tries out its memory hooks by growing the C heap and shrinking it again. Where V8's code lies just
  // above that heap, only the shrinking succeeds, and it takes a page that is in use: one start in a hundred crashes.
  process.env.UCX_MEM_EVENTS ??= 'no';
  const named = process.env.MOR_MPI;
  const files = named ? [named] : candidateLibraries(implementations, { launched: launcher !== undefined });
  const failures: Error[] = [];
  for (const file of files) {
    try {
      return identify(file, loadForGood(koffi, file, process.platform));
    } catch (error) {
      failures.push(error as Error);
    }
  }
  const [cause] = failures;
  throw new InputError(
    named
      ? `MOR_MPI is "${named}", which cannot be used (${cause.message}). Set it to the path of an MPI library, or unset it.`
      : `No library of ${implementations.join(' or ')} was found (${cause.message}). ` +
          `Load the MPI module of your cluster, or set MOR_MPI to the path of the library. ${TO_RUN_ALONE}`,
    { cause },
  );
}

function loadKoffi(): typeof Koffi {
  try {
    return createRequire(import.meta.url)('koffi') as typeof Koffi;
  } catch (cause) {
    throw new InputError(
      `MPI needs the package koffi, which cannot be loaded. Run "npm install koffi". ${TO_RUN_ALONE}`,
      { cause },
    );
  }
}

function identify(library: string, handle: LoadedLibrary['handle']): LoadedLibrary {
  const [bytes, length] = [Buffer.alloc(VERSION_BYTES), new Int32Array(1)];
  // One of the few functions that may be called before MPI_Init.
  handle.func('int MPI_Get_library_version(void *, void *)')(bytes, length);
  const text = bytes.toString('latin1', 0, length[0]);
  const implementation = /Open MPI/.test(text) ? 'Open MPI' : /MPICH|MVAPICH|Intel/.test(text) ? 'MPICH' : undefined;
  if (!implementation) throw new Error(`"${text.split('\n', 1)[0]}" is neither Open MPI nor of the MPICH family`);
  return { implementation, library, version: /\d+(\.\d+)+/.exec(text)?.[0] ?? 'unknown', handle };
}
