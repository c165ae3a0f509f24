import { InputError } from '@mor/core';
import { matrix } from '@mor/linalg';
import type { SurrogateOutput } from '@mor/surrogate';
import { OutputFault } from '@mor/surrogate/internal';
import { probesOf } from '../checks/probes.js';
import { describeMu } from '../describe.js';
import type { FullProblem } from '../problem.js';
import type { Study } from '../study.js';
import { max, min } from './extremes.js';
import { formula } from './formula.js';
import { integral } from './integral.js';
import { mean } from './mean.js';
import { OutputsOnBasis } from './on-basis.js';
import type { Output, OutputKeyTypes } from './output.js';
import { reaction } from './reaction.js';
import { value } from './value.js';

/** Every kind of output. */
export const OUTPUTS: readonly Output[] = [mean, value, max, min, integral, reaction, formula];

/** An entry of `[outputs]`. */
export type OutputEntry = Readonly<Record<string, OutputKeyTypes[keyof OutputKeyTypes]>> & {
  readonly unit?: string;
  readonly over_time?: NonNullable<SurrogateOutput['overTime']>;
};

/** A study's outputs. They are tried on an empty model, so that a wrong group, point or name shows before the long work. */
export function readOutputs({ toml, outputs: entries }: Study, problem: FullProblem): SurrogateOutput[] {
  const blaming = <T>(name: string, read: () => T): T => {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const fault = error instanceof OutputFault ? error : new OutputFault(name, error.message, error);
      throw toml.error(['outputs', fault.output], fault.message);
    }
  };
  const outputs = Object.entries(entries).map(([name, { unit, over_time: overTime, ...entry }]): SurrogateOutput => {
    const kind = toml.at(['outputs', name], () => kindOf(name, entry));
    const saved = blaming(name, () => kind.saved(name, entry, problem));
    return { ...saved, ...(unit && { unit }), ...(overTime && { overTime }) };
  });
  if (outputs.length === 0) return outputs;
  const empty = matrix(1, problem.model.order);
  blaming(outputs[0].name, () => new OutputsOnBasis(problem, empty, outputs));
  for (const output of outputs) {
    if (!('at' in output) || output.at.every((x) => typeof x === 'number')) continue;
    const probe = new OutputsOnBasis(problem, empty, [{ name: output.name, value: 'u', at: output.at }]);
    for (const mu of probesOf(problem.statement?.space ?? problem.space)) {
      try {
        probe.at([0], mu);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        throw toml.error(['outputs', output.name], `${error.message} It gets there at ${describeMu(mu)}.`);
      }
    }
  }
  return outputs;
}

function kindOf(name: string, entry: object): Output {
  const named = OUTPUTS.filter(({ keys }) => Object.keys(keys)[0] in entry);
  const [kind] = named;
  if (named.length !== 1) {
    const examples = (kind ? named : OUTPUTS).map(({ example }) => example);
    throw new InputError(`output "${name}" must be ${examples.join(' or ')}.`);
  }
  const missing = Object.keys(kind.keys).find((key) => !kind.keys[key].optional && !(key in entry));
  const extra = Object.keys(entry).find((key) => !(key in kind.keys));
  if (missing === undefined && extra === undefined) return kind;
  const fault = extra === undefined ? `has no "${missing}"` : `cannot have "${extra}"`;
  throw new InputError(`output "${name}" ${fault}. Write it as ${kind.example}.`);
}
