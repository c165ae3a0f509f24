import { afterEach, expect, jest, test } from '@jest/globals';
import { Pace } from '../src/terminal/progress.js';
import { terminalReporter } from '../src/terminal/reporter.js';

const { isTTY } = process.stderr;
afterEach(() => {
  jest.restoreAllMocks();
  process.stderr.isTTY = isTTY;
});

test('the time left follows the pace of the present stage alone', () => {
  const pace = new Pace();
  const left = (stage, done, seconds) => pace.left({ stage, done, total: 10 }, 1000 * seconds);
  expect([left('train', 0, 100), left('train', 1, 101), left('train', 2, 106)]).toEqual([undefined, undefined, 24_000]);
  expect([left('check', 4, 200), left('check', 8, 204)]).toEqual([undefined, 2000]);
  // The same stage starts again on the next mesh.
  expect([left('check', 0, 300), left('check', 5, 310)]).toEqual([undefined, 10_000]);
});

test('a stage with no known end has no time left', () => {
  const pace = new Pace();
  expect([0, 1].map((done) => pace.left({ stage: 'greedy', done }, 5000 * done))).toEqual([undefined, undefined]);
});

/** What a log file gets from a stage of 100 steps that take 10 s each, up to step 7. */
function logged(options) {
  let now = 0;
  process.stderr.isTTY = false;
  jest.spyOn(performance, 'now').mockImplementation(() => now);
  const write = jest.spyOn(process.stderr, 'write').mockImplementation(() => true);
  const { onProgress } = terminalReporter(options);
  for (let done = 0; done <= 7; done++, now += 10_000) onProgress?.({ stage: 'check', done, total: 100 });
  return write.mock.calls.map(([text]) => text);
}

test('a log file gets a line of progress every half minute', () => {
  expect(logged({})).toEqual(['check 3/100  about 16 min left\n', 'check 6/100  about 16 min left\n']);
});

test('a quiet run logs no progress', () => {
  expect(logged({ quiet: true })).toEqual([]);
});
