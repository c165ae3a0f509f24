import { describe, expect, test } from '@jest/globals';
import { ComputationError, InputError } from '@mor/core';
import { Adam, cosineSchedule, exponentialSchedule, Lbfgs, minimize, Sgd, stepSchedule } from '../src/index.js';

const rosenbrock = (height, length) => (point, gradient) => {
  const [x, y] = point.map((entry) => entry / length);
  gradient[0] = (height / length) * (-400 * x * (y - x * x) - 2 * (1 - x));
  gradient[1] = (height / length) * 200 * (y - x * x);
  return height * (100 * (y - x * x) ** 2 + (1 - x) ** 2);
};

/** offset + Σ dᵢ (xᵢ - 1)² / 2 */
const bowl =
  (diagonal, offset = 0) =>
  (x, gradient) =>
    offset +
    diagonal.reduce((sum, d, i) => {
      gradient[i] = d * (x[i] - 1);
      return sum + (d * (x[i] - 1) ** 2) / 2;
    }, 0);

const distance = (x, target = 1) => Math.max(...x.map((entry) => Math.abs(entry / target - 1)));

describe('L-BFGS', () => {
  test.each([
    [1, 1],
    [1e-30, 1],
    [1e30, 1],
    [1, 1e-12],
    [1e-20, 1e12],
  ])('solves Rosenbrock at height %d and length %d', (height, length) => {
    const { x, converged, iterations } = minimize(rosenbrock(height, length), [-1.2 * length, length], {
      tolerance: 1e-12,
    });
    expect(converged).toBe(true);
    expect(distance(x, length)).toBeLessThan(1e-8);
    expect(iterations).toBeLessThan(60);
  });

  test('every step meets the strong Wolfe conditions', () => {
    const [objective, optimizer, x] = [rosenbrock(1, 1), new Lbfgs(), Float64Array.of(-1.2, 1)];
    for (let k = 0; k < 25; k++) {
      const [from, before, after] = [x.slice(), [0, 0], [0, 0]];
      const start = objective(x, before);
      const { value } = optimizer.step(objective, x);
      const slope = (gradient) => gradient[0] * (x[0] - from[0]) + gradient[1] * (x[1] - from[1]);
      expect(objective(x, after)).toBe(value);
      expect(value).toBeLessThanOrEqual(start + 1e-4 * slope(before));
      expect(Math.abs(slope(after))).toBeLessThanOrEqual(-0.9 * slope(before));
    }
  });

  test('converges where rounding hides all change of the value', () => {
    const { x, converged } = minimize(bowl([1, 3, 10, 30, 100], 1e12), [0, 0, 0, 0, 0], { tolerance: 1e-12 });
    expect(converged).toBe(true);
    expect(distance(x)).toBeLessThan(1e-9);
  });

  test.each([1e-8, 1e6])('backs off from forbidden points, starting at %d', (start) => {
    const barrier = (x, gradient) => {
      if (x.some((entry) => entry <= 0)) return Infinity;
      x.forEach((entry, i) => (gradient[i] = 1 - 1 / entry));
      return x.reduce((sum, entry) => sum + entry - Math.log(entry), 0);
    };
    expect(distance(minimize(barrier, [start, 5], { tolerance: 1e-16 }).x)).toBeLessThan(1e-7);
  });

  test('the exact inverse Hessian as preconditioner takes one step', () => {
    const diagonal = [1e-6, 1, 1e6];
    const optimizer = new Lbfgs({
      preconditioner: (g, out) => g.forEach((entry, i) => (out[i] = entry / diagonal[i])),
    });
    const { x, iterations } = minimize(bowl(diagonal), [0, 0, 0], { optimizer });
    expect(iterations).toBe(1);
    expect(distance(x)).toBeLessThan(1e-14);
  });

  test('a wrong gradient stalls and leaves the point alone', () => {
    const wrong = (x, gradient) => ((gradient[0] = -2 * x[0]), x[0] ** 2);
    expect(minimize(wrong, [3])).toMatchObject({ x: Float64Array.of(3), converged: false, stalled: true });
  });

  test('notices when the caller moves the point', () => {
    const [objective, optimizer, x] = [bowl([1, 2]), new Lbfgs(), Float64Array.of(5, 5)];
    optimizer.step(objective, x);
    expect(optimizer.step(objective, x.fill(1))).toEqual({ value: 0, gradientNorm: 0, evaluations: 1, stalled: true });
  });
});

describe('Adam and SGD', () => {
  const slope = (x, gradient) => ((gradient[0] = 3), 3 * x[0]);
  const after = (optimizer, steps) => {
    const x = Float64Array.of(-10);
    for (let k = 0; k < steps; k++) optimizer.step(slope, x);
    return x[0];
  };

  test('on a constant slope Adam moves by its rate', () => {
    expect(after(new Adam({ learningRate: 0.1, epsilon: 0 }), 5)).toBeCloseTo(-10.5, 12);
  });

  test('weight decay enters the gradient, or shrinks the weights when decoupled', () => {
    const options = { learningRate: 0.1, epsilon: 0, weightDecay: 0.5 };
    expect(after(new Adam(options), 1)).toBeCloseTo(-9.9, 12);
    expect(after(new Adam({ ...options, decoupled: true }), 1)).toBeCloseTo(-9.6, 12);
  });

  test('momentum sums a geometric series', () => {
    expect(after(new Sgd({ learningRate: 1, momentum: 0.5 }), 3)).toBe(-10 - 3 * (1 + 1.5 + 1.75));
  });

  test.each([new Adam({ learningRate: 0.05 }), new Sgd({ learningRate: 0.05, momentum: 0.8 })])(
    'reach the minimum',
    (optimizer) => {
      const { x, value, converged } = minimize(bowl([1, 10]), [0, 3], { optimizer, maxIterations: 5000 });
      expect(converged).toBe(true);
      expect(distance(x)).toBeLessThan(1e-6);
      expect(value).toBe(bowl([1, 10])(x, []));
    },
  );

  test('a step into a forbidden region is shortened', () => {
    const walled = (x, gradient) => (x[0] < 0 ? Infinity : slope(x, gradient));
    const { x } = minimize(walled, [1], { optimizer: new Sgd({ learningRate: 1 }), maxIterations: 30 });
    expect(x[0]).toBeGreaterThanOrEqual(0);
    expect(x[0]).toBeLessThan(1e-6);
  });
});

test('schedules', () => {
  expect([0, 9, 10, 25].map(stepSchedule(8, { every: 10, factor: 0.5 }))).toEqual([8, 8, 4, 2]);
  expect([0, 3].map(exponentialSchedule(8, { factor: 0.5 }))).toEqual([8, 1]);
  expect([0, 5, 10, 99].map(cosineSchedule(3, { epochs: 10, final: 1 }))).toEqual([3, 2, 1, 1]);
});

test('bad settings and starting points are refused', () => {
  expect(() => new Adam({ beta1: 1 })).toThrow(InputError);
  expect(() => new Lbfgs({ history: 0 })).toThrow(/history must be a positive whole number/);
  expect(() => minimize(() => Infinity, [0])).toThrow(ComputationError);
  const optimizer = new Lbfgs({ preconditioner: (g, out) => void (out[0] = -g[0]) });
  expect(() => minimize(bowl([1]), [0], { optimizer })).toThrow(/positive definite/);
});
