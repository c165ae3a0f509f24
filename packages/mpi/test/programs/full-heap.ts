// Starts MPI while the C heap cannot grow, as happens by chance when V8 maps its code just above it.
import { createRequire } from 'node:module';
import { mpiRun } from '@mor/mpi';

const libc = createRequire(import.meta.url)('koffi').load('libc.so.6');
const heapEnd = libc.func('uintptr_t sbrk(intptr_t)').bind(undefined, 0);
const [PAGE, TRIM_THRESHOLD, PRIVATE_ANONYMOUS_NOREPLACE] = [4096, -1, 0x100022];

// From here on, malloc itself never gives memory back.
libc.func('int mallopt(int, int)')(TRIM_THRESHOLD, 2 ** 31 - 1);
const mmap = libc.func('intptr_t mmap(uintptr_t, size_t, int, int, int, long)');
const before = heapEnd();
mmap(Math.ceil(before / PAGE) * PAGE + PAGE, PAGE, 0, PRIVATE_ANONYMOUS_NOREPLACE, -1, 0);

await mpiRun(() => console.log(`lost ${Math.max(0, before - heapEnd())} bytes`));
