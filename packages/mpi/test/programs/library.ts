import { useNativeBlas } from '@mor/linalg/node';
import { findMpi, mpiRun } from '@mor/mpi';

await mpiRun(({ rank, size }) => {
  if (rank === 0) console.log(JSON.stringify({ size, library: findMpi()?.library, blas: useNativeBlas() }));
});
