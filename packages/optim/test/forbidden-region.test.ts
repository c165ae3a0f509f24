import { expect, test } from '@jest/globals';
import { minimize } from '@mor/optim';

test('a search that ends at a forbidden region is not called converged', () => {
  // For x ≥ 0 the least value is 1, at (0, 2), where the gradient does not vanish.
  const objective = ([x, y], gradient) => {
    gradient.set([2 * (x + 1), 2 * (y - 2)]);
    return x < 0 ? Infinity : (x + 1) ** 2 + (y - 2) ** 2;
  };
  expect(minimize(objective, [0.1, 0])).toMatchObject({ converged: false, stalled: true });
});
