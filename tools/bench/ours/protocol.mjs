// How a script talks to the harness: a JSON request as its argument, and a JSON report in a file.
import { writeFileSync } from 'node:fs';
import { backendInfo } from '@mor/linalg';
import { useNativeBlas } from '@mor/linalg/node';
import { peakMegabytes } from './usage.cjs';

export { peakMegabytes };

// As in the neurom command. Rows without native BLAS set MOR_BLAS=off.
useNativeBlas({ lazy: true });

export const request = JSON.parse(process.argv[2]);

/** Returns the result of `work`, and the seconds that it took. */
export function timed(work) {
  const start = performance.now();
  const result = work();
  return [result, (performance.now() - start) / 1000];
}

/** Call this straight after the timed work, so that checking its answer does not count towards the memory. */
export function measurement(seconds) {
  const backend = backendInfo();
  const versions = backend.blas.startsWith('OpenBLAS') ? { OpenBLAS: backend.blas.split(' ')[1] } : undefined;
  return { seconds, megabytes: peakMegabytes(), backend, versions };
}

export const send = (report) => writeFileSync(request.report, JSON.stringify(report));
