import type { Level } from '../levels.js';
import type { FullProblem } from '../problem.js';
import type { Study } from '../study.js';
import { finiteElements } from './finite-elements.js';
import { fromZero } from './from-zero.js';
import { hyperReduction } from './hyper-reduction.js';
import { type Method, METHOD_KEY, ownModes } from './method.js';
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

/** A fitted model is seldom worse than this. */
const FIT_ERROR = 1e-2;

export type MethodName = keyof typeof METHODS;

/** The study's method, or the best for its problem. One that cannot work is refused with one that can. */
export function chooseMethod({ method, toml }: Study, level: Level): Method {
  if (typeof method === 'object') return method;
  const problem = level.problem();
  if (problem.space.parameters.dimension === 0) return finiteElements;
  const best = bestMethod(problem);
  const reason = method && METHODS[method].refuses?.(problem);
  if (reason) throw toml.error(METHOD_KEY, `method "${method}" ${reason}. Use "${best}".`);
  if (!method && !problem.model.linear && (best === 'greedy' || best === 'pod'))
    return projectedOrFitted(best, fittedMethod(problem));
  // This one gives way to the best of the others where it is not the cheaper.
  return fromZero(METHODS[method ?? (problem.model.linear ? 'preconditioned' : best)]);
}

function bestMethod(problem: FullProblem): MethodName {
  if (problem.model.linear) return problem.coercivityBound ? 'greedy' : 'pod';
  return (['greedy', 'pod'] as const).find((name) => !METHODS[name].refuses?.(problem)) ?? fittedMethod(problem);
}

function fittedMethod(problem: FullProblem): 'pgd' | 'pod-nn' {
  return pgd.refuses?.(problem) ? 'pod-nn' : 'pgd';
}

/** Projects a nonlinear model. A fit takes over where that fails, and the PGD where its grid can map an unstable region. */
function projectedOrFitted(name: 'greedy' | 'pod', fit: 'pgd' | 'pod-nn'): Method {
  return fromZero({
    async reduce(level, goal, run) {
      const projected = await METHODS[name].reduce(level, goal, run);
      const { error = 0, modes = 0 } = projected.history!.at(-1)!;
      const isPoor = error > Math.max(FIT_ERROR, projected.tolerance!.value) && modes < ownModes(goal);
      const isUnstable = fit === 'pgd' && (projected.failed?.length ?? 0) > 0;
      if (!(isPoor || isUnstable) || METHODS[fit].refuses?.(level.problem())) return projected;
      const reason = isUnstable ? 'Some values have no stable solution' : 'The projected model stays inaccurate';
      run.log.note(`${reason}, so ${fit} takes over.`);
      return METHODS[fit].reduce(level, goal, run);
    },
  });
}

/** Projects a linear model exactly, and a nonlinear one on sampled points. */
function galerkin(name: 'greedy' | 'pod'): Method {
  const methodFor = ({ model }: FullProblem): Method => (model.linear ? projection(name) : hyperReduction(name));
  return {
    refuses: (problem) => methodFor(problem).refuses?.(problem),
    reduce: (level, goal, run) => methodFor(level.problem()).reduce(level, goal, run),
  };
}
