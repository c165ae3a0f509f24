import { execute } from './execute.js';
import type { Request } from './job.js';

addEventListener(
  'message',
  ({ data }: MessageEvent<Request>) => void execute(data).then((reply) => postMessage(reply)),
);
