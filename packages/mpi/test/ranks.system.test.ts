import { describe, expect, test } from '@jest/globals';
import { bundle, IMPLEMENTATIONS, launch } from './support/launch.js';

const program = await bundle('suites');

describe.each(IMPLEMENTATIONS)('%s', (implementation) => {
  test.each([1, 2, 3])(
    'the suites pass on %i ranks, and the garbage collector frees what they left',
    async (ranks) => {
      const { status, stdout, stderr } = await launch(implementation, ranks, ['--expose-gc', program], {
        seconds: 280,
      });
      expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
      const { size, passed, held, left } = JSON.parse(stdout);
      expect(size).toBe(ranks);
      expect([...new Set(passed.map((title) => title.split(' › ')[0]))]).toEqual([
        'the communicator',
        'a distributed matrix',
        'a sweep',
        'plain arrays',
        'auto-communicating arrays',
        'objects',
        'operators and models',
      ]);
      expect(left).toEqual(Array(ranks).fill(left[0]));
      expect(left[0]).toBeLessThan(held[0] / 10);
    },
    300_000,
  );
});
