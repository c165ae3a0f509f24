import { ComputationError, InputError } from '@mor/core';
import { type Matrix, rowMajor } from '@mor/linalg';
import { combine } from '../combine.js';
import { type KernelSpec, stateWidth } from '../maps/sampled/kernels/kernel.js';
import { kernelOf } from '../maps/sampled/kernels/kinds.js';
import type { Course } from './course.js';
import { compileCoefficient, type OutputContext } from './plan.js';

/** A nonlinear term of a reaction, at the quadrature points where its test function is not zero. */
export interface TestedKernel {
  readonly kernel: KernelSpec;
  /** Whether the reaction holds its rate in time. */
  readonly isRate: boolean;
  /** As in `KernelSites`. */
  readonly points: Float64Array;
  readonly normals: Float64Array;
  /** For a rate, the expression of each term of the initial state, as it is before values are imposed. */
  readonly start: readonly string[];
  /** A row for each mode and then for each of those terms, with its state at each point. */
  readonly states: Matrix;
  /** The state of the test function at each point, times the weight. */
  readonly test: Float64Array;
}

/** An integral for some coefficients or, without them, for the initial state. */
type Integral = (coefficients: Float64Array | undefined, mu: Float64Array) => number;

/** The sum of those terms that are rates, before its derivative is taken, or else of the others. */
export function sumOfKernels(all: readonly TestedKernel[], isRate: boolean, context: OutputContext): Integral {
  const terms = all.filter((term) => term.isRate === isRate).map((term) => integralOf(term, context));
  return (coefficients, mu) => terms.reduce((sum, term) => sum + term(coefficients, mu), 0);
}

/** What has been stored since the start, as the one entry of each state. */
export type StoredCourse = (course: Course, atTime: (time: number) => Float64Array) => Course;

export function storedCourses(stored: Integral): StoredCourse {
  const known = new WeakMap<Course, Course>();
  return (course, atTime) => {
    const { times, states } = course;
    if (!known.has(course)) {
      const first = stored(undefined, atTime(times[0]));
      const gains = states.map((state, k) => Float64Array.of(stored(state, atTime(times[k])) - first));
      known.set(course, { times, states: gains });
    }
    return known.get(course)!;
  };
}

function integralOf(term: TestedKernel, context: OutputContext): Integral {
  const { mesh, modes, components, variables } = context;
  if (!mesh) throw new InputError('its nonlinear terms need a mesh.');
  const { points, normals, test } = term;
  const kernel = kernelOf(term.kernel, { dimension: mesh.dimension, points, normals, variables });
  const width = stateWidth(kernel, components, mesh.dimension);
  const size = (width * points.length) / 3;
  const start = term.start.map((text) => compileCoefficient(text, context));
  const count = modes.length + start.length;
  if (test.length !== size || term.states.shape[0] !== count || term.states.shape[1] !== size)
    throw new InputError(`its term "${term.kernel.name}" does not fit its points and the modes.`);
  const flat = rowMajor(term.states);
  const rows = Array.from({ length: count }, (_, m) => flat.subarray(m * size, (m + 1) * size));
  const ofStart = rows.splice(modes.length);
  const states = new Float64Array(size);
  const state = new Float64Array(width);
  const flux = new Float64Array(width);
  return (coefficients, mu) => {
    if (coefficients) combine(rows, coefficients, states);
    else
      combine(
        ofStart,
        Float64Array.from(start, (factor) => factor(mu)),
        states.fill(0),
      );
    kernel.update(mu);
    let sum = 0;
    for (let site = 0, at = 0; at < size; site++, at += width) {
      for (let i = 0; i < width; i++) state[i] = states[at + i];
      if (!kernel.evaluate(site, state, flux))
        throw new ComputationError(
          `There is no reaction: ${kernel.fault?.(site, state) ?? 'its data are not finite'}.`,
        );
      for (let i = 0; i < width; i++) sum += flux[i] * test[at + i];
    }
    return sum;
  };
}
