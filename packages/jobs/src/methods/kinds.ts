import type { Level } from '../levels.js';
import type { FullProblem } from '../problem.js';
import type { Study } from '../study.js';
import { finiteElements } from './finite-elements.js';
import { fromZero } from './from-zero.js';
import { hyperReduction } from './hyper-reduction.js';
import { type Method, METHOD_KEY } from './method.js';
import { pgd } from './pgd.js';
import { podNn } from './pod-nn.js';
import { projection } from './projection.js';

/** The methods that a job can name. NeuROM's format sets up `nnPgd` or `fieldNetwork` instead. */
export const METHODS = {
  pgd,
  greedy: galerkin('greedy'),
  pod: galerkin('pod'),
  'pod-nn': podNn,
  preconditioned: projection('preconditioned'),
};

export type MethodName = keyof typeof METHODS;

/** The study's method, or the best for its problem. One that cannot work is refused with one that can. */
export function chooseMethod({ method, toml }: Study, level: Level): Method {
  if (typeof method === 'object') return method;
  const problem = level.problem();
  if (problem.space.parameters.dimension === 0) return finiteElements;
  const best = bestMethod(problem);
  const reason = method && METHODS[method].refuses?.(problem);
  if (reason) throw toml.error(METHOD_KEY, `method "${method}" ${reason}. Use "${best}".`);
  // This one gives way to the best of the others where it is not the cheaper.
  return fromZero(METHODS[method ?? (problem.model.linear ? 'preconditioned' : best)]);
}

function bestMethod(problem: FullProblem): MethodName {
  if (problem.model.linear) return problem.coercivityBound ? 'greedy' : 'pod';
  if (!METHODS.greedy.refuses?.(problem)) return 'greedy';
  return pgd.refuses?.(problem) ? 'pod-nn' : 'pgd';
}

/** Projects a linear model exactly, and a nonlinear one on sampled points. */
function galerkin(name: 'greedy' | 'pod'): Method {
  const methodFor = ({ model }: FullProblem): Method => (model.linear ? projection(name) : hyperReduction(name));
  return {
    refuses: (problem) => methodFor(problem).refuses?.(problem),
    reduce: (level, goal, run) => methodFor(level.problem()).reduce(level, goal, run),
  };
}
