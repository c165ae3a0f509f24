import { InputError } from '@mor/core';
import { type Mu, ParameterSpace } from '@mor/functions';
import { VectorArray } from '@mor/vectorarrays';

/** Refuses what is not one array of real vectors, such as a list of solutions. */
export function checkArray(owner: string, U: VectorArray): void {
  if (!(U instanceof VectorArray))
    throw new InputError(`${owner} takes one VectorArray. catArrays joins a list of them.`);
  if (U.isComplex && U.imag().supNorm().some(Boolean)) {
    throw new InputError(`${owner} takes real vectors. catArrays([U.real(), U.imag()]) spans the complex ones.`);
  }
}

/** Refuses what is not a list of parameter values, or is an empty one. */
export function checkSamples(what: string, samples: readonly Mu[]): void {
  if (!Array.isArray(samples)) {
    throw new InputError(`${what} must be a list of parameter values, such as parameterSpace.sampleUniformly(4).`);
  }
  if (samples.length === 0) throw new InputError(`${what} is empty. For a model with no parameters, give [{}].`);
}

/** Refuses a tolerance that is negative or not a number. */
export function checkTolerances(tolerances: Readonly<Record<string, number | undefined>>): void {
  for (const [name, value] of Object.entries(tolerances)) {
    if (value === undefined || (typeof value === 'number' && value >= 0)) continue;
    throw new InputError(`${name} must be 0 or more, not ${value}.`);
  }
}

/** Refuses a limit that is neither a count nor infinite. */
export function checkLimits(limits: Readonly<Record<string, number | undefined>>): void {
  for (const [name, value] of Object.entries(limits)) {
    if (value === undefined || value === Infinity || (Number.isInteger(value) && value >= 0)) continue;
    throw new InputError(`${name} must be a whole number, 0 or more, not ${value}.`);
  }
}

/** Refuses what is not a `ParameterSpace`. */
export function checkRanges(owner: string, space: ParameterSpace): void {
  if (space instanceof ParameterSpace) return;
  throw new InputError(`${owner} needs the ranges of the parameters, such as model.parameters.space([0.1, 1]).`);
}
