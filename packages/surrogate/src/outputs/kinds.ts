import { InputError } from '@mor/core';
import type { Solid } from '../fields/materials.js';
import { checkFieldName } from '../fields/names.js';
import { checkFinite } from '../numbers.js';
import { fieldOf, type FormulaOutput, isHeatOutput, type SurrogateOutput, type WeightedOutput } from './data.js';
import { planExtreme } from './extreme.js';
import { planIntegral, planMean } from './mean.js';
import { compileCoefficient, meshOf, type OfState, type OutputContext, type Plan } from './plan.js';
import { planPoint } from './point.js';
import { planReaction } from './reaction.js';
import { linearOutput } from './reduce.js';

/** Checks an output that is computed from the coefficients. */
export function planOutput(output: Exclude<SurrogateOutput, FormulaOutput>, context: OutputContext): Plan {
  if (context.shape) {
    const valueAt = context.shape.output(output.name);
    return () => ({ value: (_, variables) => valueAt(variables) });
  }
  if ('weights' in output) return planWeighted(output, context);
  const mesh = meshOf(context);
  const field = fieldOf(output);
  if (field !== undefined) checkFieldName(field, context.fieldNames);
  if (context.solid?.heat && isHeatOutput(output)) return planOfHeat(output, context, context.solid.heat);
  if ('reaction' in output) return planReaction(output, context);
  if ('mean' in output) return planMean(output, mesh, context);
  if ('integral' in output) return planIntegral(output, mesh, context);
  if ('value' in output) return planPoint(output, mesh, context);
  if (field === undefined) throw new InputError('it is of no known kind.');
  return planExtreme(output, mesh, context);
}

/** In a thermoelastic model, such an output is that of a heat model whose coefficients are those of the temperature. */
function planOfHeat(
  output: Exclude<SurrogateOutput, FormulaOutput>,
  context: OutputContext,
  { model, conductor }: NonNullable<Solid['heat']>,
): Plan {
  const plan = planOutput(output, { ...context, modes: model.modes, components: 1, solid: conductor });
  return () => {
    const { value, node } = plan() as OfState;
    return {
      value: (_, mu) => value(model.coefficients(mu), mu),
      node: node && ((_, mu) => node(model.coefficients(mu), mu)),
    };
  };
}

function planWeighted({ weights, coefficient }: WeightedOutput, context: OutputContext): Plan {
  const { modes } = context;
  if (weights.length !== modes.length)
    throw new InputError(`it has ${weights.length} weights for ${modes.length} modes.`);
  checkFinite(weights, 'its weights');
  const sum = linearOutput(weights);
  if (coefficient === undefined) return () => ({ value: sum });
  const factor = compileCoefficient(coefficient, context);
  return () => ({ value: (coefficients, mu) => factor(mu) * sum(coefficients, mu) });
}
