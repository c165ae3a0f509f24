import { ComputationError } from '@mor/core';
import type { LoadedLibrary } from './library.js';

/** A communicator, a datatype or an operation: an int in MPICH, and a pointer in Open MPI. */
export type Handle = number | bigint;

type Routine = (...args: (Handle | ArrayBufferView | null)[]) => void;

/** The arguments of each routine, as in the MPI standard: `i` is an int, `p` a pointer and `h` a handle. */
const SIGNATURES = {
  Init_thread: 'ppip',
  Finalize: '',
  Abort: 'hi',
  Comm_rank: 'hp',
  Comm_size: 'hp',
  Comm_dup: 'hp',
  Isend: 'pihiihp',
  Irecv: 'pihiihp',
  Iprobe: 'iihpp',
  Ibarrier: 'hp',
  Ibcast: 'pihihp',
  Iallreduce: 'ppihhhp',
  Iallgather: 'pihpihhp',
  Iallgatherv: 'pihppphhp',
  Ialltoall: 'pihpihhp',
  Test: 'ppp',
};

/** MPI's C interface, with the differences between implementations taken out. Each routine throws if it fails. */
export interface Routines extends Readonly<Record<keyof typeof SIGNATURES, Routine>> {
  readonly COMM_WORLD: Handle;
  readonly BYTE: Handle;
  readonly DOUBLE: Handle;
  readonly SUM: Handle;
  /** The handle that a routine has written to `cell`. */
  handleIn(cell: BigUint64Array): Handle;
}

/** Declares the routines that mor uses. */
export function bindRoutines({ handle: library, implementation }: LoadedLibrary): Routines {
  const pointers = implementation === 'Open MPI';
  const types: Record<string, string> = { i: 'int', p: 'void *', h: pointers ? 'void *' : 'int' };
  const routines = Object.entries(SIGNATURES).map(([name, signature]): [string, Routine] => {
    const call: (...args: unknown[]) => number = library.func(
      `MPI_${name}`,
      'int',
      [...signature].map((letter) => types[letter]),
    );
    const checked: Routine = (...args) => {
      const code = call(...args);
      if (code !== 0) throw new ComputationError(`MPI_${name} failed with the error code ${code}.`);
    };
    return [name, checked];
  });
  const constant = (symbol: string, value: number): Handle => (pointers ? (library.symbol(symbol) as bigint) : value);
  return {
    ...(Object.fromEntries(routines) as Record<keyof typeof SIGNATURES, Routine>),
    COMM_WORLD: constant('ompi_mpi_comm_world', 0x44000000),
    BYTE: constant('ompi_mpi_byte', 0x4c00010d),
    DOUBLE: constant('ompi_mpi_double', 0x4c00080b),
    SUM: constant('ompi_mpi_op_sum', 0x58000003),
    handleIn: (cell) => (pointers ? cell[0] : new Int32Array(cell.buffer)[0]),
  };
}
