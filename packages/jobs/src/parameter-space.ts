import { ParameterSpace } from '@mor/functions';
import type { SurrogateParameter } from '@mor/surrogate';

export function spaceOf(parameters: readonly SurrogateParameter[]): ParameterSpace {
  return new ParameterSpace(
    Object.fromEntries(parameters.map(({ name }) => [name, 1])),
    Object.fromEntries(parameters.map(({ name, range }) => [name, range])),
    { logarithmic: parameters.filter(({ logarithmic }) => logarithmic).map(({ name }) => name) },
  );
}
