import { InputError } from '@mor/core';
import { fixedCells, gradientDegree, type Reaction, reactionOf, type Statement } from '@mor/discretizers/internal';
import { referenceElement } from '@mor/mesh';
import { ImplicitEulerTimeStepper, InstationaryModel } from '@mor/models';
import type { Surrogate, SurrogateOutput } from '@mor/surrogate';
import { type ReactionOutput, residualOf, type TestedResidual } from '@mor/surrogate/internal';
import { heatHalf } from '../physics/heat-half.js';
import type { FullProblem } from '../problem.js';
import { defineOutput } from './output.js';
import { projectReaction } from './reaction-terms.js';

const COMPONENTS = ['ux', 'uy', 'uz'];

/** The force of a support on the body, or the power that enters through a group. */
export const reaction = defineOutput({
  keys: {
    reaction: {
      type: 'component',
      about: 'The force of a support on the body ("ux"), or the power that enters ("u").',
    },
    group: { type: 'group', about: 'A physical name or tag.' },
  },
  example: '{ reaction = "uy", group = "wall" }',
  saved(name, { reaction, group }, problem) {
    const { dimension } = referenceElement(fixedCells(problem.mesh!, { group })[0].type);
    return boundTo(problem, { name, reaction, group, dimension });
  },
});

/** Some outputs with the reactions of this problem, which may have another mesh or other time steps than theirs had. */
export function outputsOf(problem: FullProblem, outputs = problem.data.outputs ?? []): SurrogateOutput[] {
  return outputs.map((output) => ('reaction' in output ? boundTo(problem, output) : output));
}

/** The outputs of a problem for one model's basis, so that the model does not keep the problem alive. */
export function savedOutputs(problem: FullProblem, surrogate: Surrogate): SurrogateOutput[] {
  return outputsOf(problem).map((output) =>
    'reaction' in output ? { ...output, residual: residualOf(output, surrogate.modesOf(output)) } : output,
  );
}

type Asked = Omit<ReactionOutput, 'residual'>;

/** A reaction may take a solve, so each is found once for a weak form. */
const known = new WeakMap<Statement['weakForm'], Map<string, Reaction>>();

function boundTo(given: FullProblem, output: Asked): ReactionOutput {
  const problem = (output.reaction === 'u' && heatHalf(given)) || given;
  const { statement, model } = problem;
  if (!statement) throw new InputError('a reaction needs a weak form, and this problem has none.');
  const reactions = known.get(statement.weakForm) ?? new Map<string, Reaction>();
  known.set(statement.weakForm, reactions);
  const key = JSON.stringify([output.reaction, output.group, output.dimension]);
  if (!reactions.has(key)) reactions.set(key, findReaction(problem, statement, output));
  const { whole, local, startsWithJump } = reactions.get(key)!;
  const residual = (modes: readonly Float64Array[]): TestedResidual => ({
    ...projectReaction(whole(), model.times && local(), modes),
    implicitEuler: model instanceof InstationaryModel && model.timeStepper instanceof ImplicitEulerTimeStepper,
    startsWithJump,
    forces: hasLinearCells(problem) ? undefined : forcesOf(problem, whole().test),
    kernels: whole().kernels(modes),
  });
  return { ...output, residual };
}

function findReaction(problem: FullProblem, statement: Statement, { reaction, group, dimension }: Asked): Reaction {
  const { mesh, model, physics, components = 1 } = problem;
  const isVector = components > 1 || physics?.kind === 'elasticity';
  const choices = isVector ? COMPONENTS.slice(0, components) : ['u'];
  const component = choices.indexOf(reaction);
  if (component < 0)
    throw new InputError(`this problem has no reaction "${reaction}". Give "${choices.join('" or "')}".`);
  const hasArea = statement.weakForm.bilinear.some(({ data }) => data.values.some(({ key }) => key === 'area'));
  if (!hasLinearCells(problem) && (physics?.kind !== 'elasticity' || hasArea))
    throw new InputError('under this nonlinear law, a saved model cannot give a reaction. Take the mean of a stress.');
  const isRadial = isVector && component === 0 && statement.weakForm.measure.revolved;
  return reactionOf(statement, {
    group: mesh!.group(group!, { dimension }),
    component,
    withLoads: !isVector,
    isRigid: physics !== undefined && !isRadial,
    isLinear: hasLinearCells(problem),
    energy: model.products.energy_0,
  });
}

/** The nonlinear terms of heat are kernels, and apart from the linear ones. */
function hasLinearCells({ model, physics }: FullProblem): boolean {
  return model.linear || physics?.kind === 'heat';
}

function forcesOf({ mesh }: FullProblem, test: Float64Array | undefined): TestedResidual['forces'] {
  return test && { test, degrees: mesh!.blocks.map(({ type }) => Math.max(1, gradientDegree(referenceElement(type)))) };
}
