import { EventLoop } from './loop/event-loop.js';
import { Rank, type RankFunction } from './loop/rank.js';
import * as arrayFunctions from './remote/array-functions.js';
import * as modelFunctions from './remote/model-functions.js';
import * as operatorFunctions from './remote/operator-functions.js';
import * as spaceFunctions from './remote/space-functions.js';
import { mpiRun, type RunOptions } from './world/run.js';

/**
 * Runs `main` on rank 0, while the other ranks wait to run `functions` when it says so. Code cannot be sent, so every
 * rank runs the same script up to here. Resolves to the result of `main` on rank 0, and to undefined on the others.
 * Failures, and a start with no launcher, are as for `mpiRun`.
 */
export function mpiMain<T>(
  functions: readonly RankFunction[],
  main: (loop: EventLoop) => T | Promise<T>,
  options?: RunOptions,
): Promise<T | undefined> {
  const builtIn = [arrayFunctions, spaceFunctions, operatorFunctions, modelFunctions].flatMap((module) =>
    Object.values<RankFunction>(module),
  );
  return mpiRun(async (world) => {
    const rank = new Rank(world, [...builtIn, ...functions]);
    if (world.rank > 0) return void rank.serve();
    const result = await main(new EventLoop(rank));
    world.broadcast(undefined);
    return result;
  }, options);
}
