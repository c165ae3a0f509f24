import { ComputationError } from '@mor/core';
import {
  ConstantParameterFunctional,
  ExpressionParameterFunctional,
  type Mu,
  type ParameterFunctional,
  Parameters,
  type ParameterSpace,
} from '@mor/functions';
import { validationSamples } from '@mor/functions/internal';
import { InstationaryModel } from '@mor/models';
import { NdVectorSpace } from '@mor/vectorarrays';
import { extendOrthonormal } from '../../basis/gram-schmidt.js';
import type { FullModel } from '../../projection/dirichlet.js';
import { affineVector, linearTerms } from '../../projection/terms.js';

/**
 * The form u(μ) = Σ factor(μ) y(μ), of which a network learns only the y. It vanishes with the loads, as the solution
 * does, so relative errors stay small there. In a linear problem, y does not depend on the loads at all.
 */
export interface LoadStructure {
  readonly factors: readonly ParameterFunctional[];
  /** The parameters on which y depends. */
  readonly inputs: readonly string[];
  /** Whether the responses to the factors add up. */
  readonly linear: boolean;
  /** Values all over the space, at which the factors are independent. */
  readonly probes: readonly Mu[];
}

/** Each factor costs a solve for each sample or, in a nonlinear problem, much more training. */
const MAX_FACTORS = 10;
/** A load may bring so many factors beyond one for each entry, as an angle brings 1, its sine and its cosine. */
const SPARE_FACTORS = 2;
/** Functions of the loads are compared at so many points inside, and so many more that stress ends and zeros. */
const PROBES = { inside: 24, hard: 60 };
/** The other parameters of a coefficient are fixed in so many ways, or at each time if there are more. */
const TRIALS = 24;
const DEPENDENT = 1e-9;

/** Finds the parameters that only scale loads, boundary values and initial data, and the functions of them that do so. */
export function loadStructure(model: FullModel, space: ParameterSpace): LoadStructure {
  const { names, sizes } = space.parameters;
  const transient = model instanceof InstationaryModel;
  const system = Parameters.merge(model.operator.parameters, transient ? model.mass.parameters : undefined);
  const opaque = new Set(system.names);
  const coefficients: ParameterFunctional[] = [];
  const one = new ConstantParameterFunctional(1);
  for (const part of transient ? [model.rhs, model.initialData] : [model.rhs]) {
    const terms = linearTerms(part);
    if (terms?.every(({ coefficient }) => coefficient.toExpression() !== undefined)) {
      const norms = affineVector(terms, part).vectors.norm();
      coefficients.push(...terms.filter((_, q) => norms[q] > 0).map((term) => term.coefficient));
    } else {
      coefficients.push(one);
      for (const name of part.parameters.names) opaque.add(name);
    }
  }
  const probes = [...space.sampleLatinHypercube(PROBES.inside), ...validationSamples(space, PROBES.hard)];
  const { linear } = model.operator;
  if (!linear && actsAtRest(model, probes[0])) coefficients.push(one);

  const span = (loads: readonly string[]): ParameterFunctional[] => spanning(coefficients, loads, probes, model);
  const loads = names
    .filter((name) => !opaque.has(name))
    .map((name) => ({ name, rank: span([name]).length }))
    .filter(({ name, rank }) => rank <= sizes[name] + SPARE_FACTORS)
    .sort((a, b) => a.rank - b.rank)
    .map(({ name }) => name);
  let factors = span(loads);
  while (factors.length > MAX_FACTORS) {
    loads.pop();
    factors = span(loads);
  }
  // With a load that never vanishes, factors would only make a nonlinear problem dearer.
  const pointless = factors.length === 0 || (!linear && factors.some((factor) => factor.parameters.dimension === 0));
  return {
    factors: pointless ? [one] : factors,
    inputs: linear ? names.filter((name) => !loads.includes(name)) : names,
    linear,
    probes,
  };
}

/** Whether the operator holds a load of its own. */
function actsAtRest({ operator, solutionSpace, times }: FullModel, mu: Mu): boolean {
  try {
    return operator.apply(solutionSpace.zeros(1), times ? { ...mu, t: times[times.length - 1] } : mu).norm()[0] > 0;
  } catch (error) {
    // Zero is not even a state that it admits.
    if (error instanceof ComputationError) return true;
    throw error;
  }
}

/**
 * Independent functions of `loads` that span the coefficients, whatever the time and the other parameters are.
 * Each is a coefficient with those others fixed. The search ends once there are too many.
 */
function spanning(
  coefficients: readonly ParameterFunctional[],
  loads: readonly string[],
  probes: readonly Mu[],
  { parameters, times }: FullModel,
): ParameterFunctional[] {
  const space = new NdVectorSpace(probes.length);
  const seen = space.empty();
  const free = new Parameters(Object.fromEntries(loads.map((name) => [name, parameters.sizes[name]])));
  const loadValues = probes.map((mu) => free.pick(mu));
  const found: ParameterFunctional[] = [];
  for (const coefficient of coefficients) {
    const fixed = coefficient.parameters.without(...loads);
    const mixed = fixed.dimension > 0 && fixed.dimension < coefficient.parameters.dimension;
    const trials = !mixed ? 1 : Math.max(TRIALS, times && fixed.has('t') ? times.length : 0);
    const varies = fixed.dimension < coefficient.parameters.dimension;
    for (let i = 0; i < trials && found.length <= MAX_FACTORS; i++) {
      const others = {
        ...probes[Math.floor((i * probes.length) / TRIALS) % probes.length],
        ...(times && { t: times[(i + 1) % times.length] }),
      };
      const values = loadValues.map((load) => (varies ? coefficient.evaluate({ ...others, ...load }) : 1));
      extendOrthonormal(seen, space.fromArrays([values]), { rtol: DEPENDENT });
      if (seen.length === found.length) continue;
      const constants = fixed.pick(others) as Record<string, number | number[]>;
      found.push(
        new ExpressionParameterFunctional(varies ? coefficient.toExpression()! : '1', free, { values: constants }),
      );
    }
  }
  return found;
}
