import { ComputationError, InputError } from '@mor/core';
import { ExpressionParameterFunctional, type Parameters } from '@mor/functions';
import type { Mesh } from '@mor/mesh';
import type { Modes } from '../combine.js';
import type { MeanOutput, PointOutput, SurrogateOutput, WeightedOutput } from '../data.js';
import type { Solid } from '../fields/materials.js';
import type { Measure } from '../fields/measure.js';
import { checkFieldName, componentOf, type FieldName, isStress } from '../fields/names.js';
import { locate } from '../locate.js';
import { checkFinite } from '../numbers.js';
import { componentOutput, linearOutput, magnitudeOutput, notNegative, type ReducedOutput } from './reduce.js';
import { meanStress, pointStress } from './stress-mean.js';
import { stressOutput } from './stress-output.js';
import { meanWeights, sortedWeights } from './support.js';

/** What outputs are computed from. */
export interface OutputContext {
  readonly modes: Modes;
  readonly components: number;
  readonly fieldNames: readonly FieldName[];
  /** The names that expressions may use, in the order of the flat values. */
  readonly variables: Parameters;
  readonly mesh: Mesh | undefined;
  readonly measure: Measure | undefined;
  readonly solid: Solid | undefined;
}

/** Reduces an output that has been checked. */
type Plan = () => ReducedOutput;

/** The outputs of a model. They are checked at once, and reduced when they are first asked for. */
export class Outputs {
  readonly names: readonly string[];
  private readonly plans: { readonly index: number; readonly plan: Plan }[];
  private terms: { readonly index: number; readonly evaluate: ReducedOutput }[] | undefined;
  private readonly sums: Float64Array;
  private readonly template: Record<string, number>;

  constructor(outputs: readonly SurrogateOutput[], context: OutputContext) {
    const seen = new Map<string, { index: number; weighted: boolean }>();
    this.plans = outputs.map((output) => {
      const { name } = output;
      const weighted = 'weights' in output;
      const earlier = seen.get(name);
      if (earlier && !(earlier.weighted && weighted))
        throw new InputError(`Two outputs are named "${name}". Rename one.`);
      if (!earlier) seen.set(name, { index: seen.size, weighted });
      try {
        return {
          index: seen.get(name)!.index,
          plan: weighted ? planWeighted(output, context) : planField(output, context),
        };
      } catch (cause) {
        if (cause instanceof InputError) throw new InputError(`Output "${name}": ${cause.message}`, { cause });
        throw cause;
      }
    });
    this.names = [...seen.keys()];
    this.sums = new Float64Array(seen.size);
    // Copies of it own every name already, so that even "__proto__" is assigned as data.
    this.template = Object.fromEntries(this.names.map((name) => [name, NaN]));
  }

  evaluate(coefficients: Float64Array, mu: Float64Array): Record<string, number> {
    const { names, sums } = this;
    this.terms ??= this.plans.map(({ index, plan }) => ({ index, evaluate: plan() }));
    sums.fill(0);
    for (const { index, evaluate } of this.terms) sums[index] += evaluate(coefficients, mu);
    const result = { ...this.template };
    for (let i = 0; i < names.length; i++) {
      if (!Number.isFinite(sums[i])) {
        throw new ComputationError(`Output "${names[i]}" is ${sums[i]} at these parameter values.`);
      }
      result[names[i]] = sums[i];
    }
    return result;
  }
}

function planWeighted({ weights, coefficient }: WeightedOutput, { modes, variables }: OutputContext): Plan {
  if (weights.length !== modes.length)
    throw new InputError(`it has ${weights.length} weights for ${modes.length} modes.`);
  checkFinite(weights, 'its weights');
  const sum = linearOutput(weights);
  if (coefficient === undefined) return () => sum;
  const factor = new ExpressionParameterFunctional(coefficient, variables).compile(variables);
  return () => (coefficients, mu) => factor(mu) * sum(coefficients, mu);
}

function planField(output: MeanOutput | PointOutput, context: OutputContext): Plan {
  const { mesh, solid, modes, components } = context;
  if (!mesh) throw new InputError('it needs a mesh, and the model has none.');
  const field = 'mean' in output ? output.mean : output.value;
  checkFieldName(field, context.fieldNames);
  const group =
    'mean' in output && output.group !== undefined
      ? mesh.group(output.group, { dimension: output.dimension })
      : undefined;
  const location = 'mean' in output ? undefined : locate(mesh, Float64Array.from(output.at), 'the point');
  return () => {
    if (isStress(field))
      return stressOutput(modes, solid!, field, location ? pointStress(location) : meanStress(group));
    const mean = location ? sortedWeights(location) : meanWeights(mesh, (group ?? mesh).blocks, context.measure!);
    const component = componentOf(field, components);
    if (component >= 0) return componentOutput(modes, components, component, mean);
    if (!location) return notNegative(magnitudeOutput(modes, components, mean));
    const parts = Array.from({ length: components }, (_, i) => componentOutput(modes, components, i, mean));
    return (coefficients, mu) => Math.hypot(...parts.map((part) => part(coefficients, mu)));
  };
}
