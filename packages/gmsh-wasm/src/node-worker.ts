import { parentPort, workerData } from 'node:worker_threads';
import { execute } from './execute.js';
import type { Request } from './job.js';

parentPort?.postMessage(await execute(workerData as Request));
