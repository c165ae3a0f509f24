import { mpiMain } from '@mor/mpi';
import { collectiveSuite } from '../suites/collective.js';
import { drivenSuite, functions } from '../suites/driven.js';
import { passed } from '../support/runner.js';

await mpiMain([collectiveSuite, ...functions], async (loop) => {
  loop.call(collectiveSuite);
  drivenSuite(loop, { runs: 4 });

  // Finalizers run only once the script yields.
  const held = loop.objectCounts();
  for (let turn = 0; turn < 5; turn++) {
    globalThis.gc();
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  console.log(JSON.stringify({ size: loop.size, passed, held, left: loop.objectCounts() }));
});
