import type { Parameters } from '@mor/functions';
import { matrix } from '@mor/linalg';
import type { TestedKernel } from '@mor/surrogate/internal';
import { type Field, lazy } from '../fem/field.js';
import type { KernelIntegral } from '../fem/kernel-form.js';
import { KernelTerm } from '../fem/kernel-term.js';
import { type Element, elementsOf } from './membership.js';

/** Gives the nonlinear terms of a reaction for some modes. */
export type TestedKernels = (modes: readonly Float64Array[]) => TestedKernel[];

/** A test function, and the elements on which a translation is taken from it. */
export interface KernelTest {
  readonly w: Float64Array;
  readonly translation: Float64Array;
  readonly isOwn: (element: Element) => boolean;
  /** The initial state as the problem states it, before values are imposed. */
  readonly initial: Field | undefined;
}

/** A kernel against a test function. It gives nothing if that is zero at all its points. */
export function testedKernel(
  integral: KernelIntegral,
  components: number,
  variables: Parameters,
  given: KernelTest,
): TestedKernels {
  const { kernel, isRate = false, region, form } = integral;
  const prepared = lazy(() => {
    const term = KernelTerm.of(integral, components, variables);
    const { width, weights, sites } = term;
    const [test, shift] = [term.states(given.w), term.states(given.translation)];
    const counts = new Map(region.blocks.map((block) => [block, region.dataRule(block, form).weights.length]));
    const kept: number[] = [];
    let point = 0;
    for (const element of elementsOf(region.blocks)) {
      const own = Number(given.isOwn(element));
      for (const end = point + counts.get(element.block)!; point < end; point++) {
        for (let i = point * width; i < (point + 1) * width; i++) test[i] = weights[point] * (test[i] - own * shift[i]);
        if (test.subarray(point * width, (point + 1) * width).some(Boolean)) kept.push(point);
      }
    }
    const pick = (values: Float64Array): Float64Array => {
      const size = values.length / weights.length;
      const picked = new Float64Array(kept.length * size);
      kept.forEach((from, to) => picked.set(values.subarray(from * size, (from + 1) * size), to * size));
      return picked;
    };
    return { term, pick, fixed: { points: pick(sites.points), normals: pick(sites.normals), test: pick(test) } };
  });
  return (modes) => {
    const { term, pick, fixed } = prepared();
    const size = fixed.test.length;
    if (size === 0) return [];
    const initial = isRate ? given.initial!.terms()! : [];
    const start = initial.map(({ factor }) => (factor === 1 ? '1' : factor.toExpression()!));
    const states = matrix(modes.length + start.length, size);
    [...modes, ...initial.map(({ values }) => values())].forEach((mode, m) =>
      states.data.set(pick(term.states(mode)), m * size),
    );
    return [{ kernel, isRate, start, states, ...fixed }];
  };
}
