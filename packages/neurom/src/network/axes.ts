import type { ParameterSpace } from '@mor/functions';

/** The name of the parameter that each axis of the space belongs to. */
export function flatNames({ parameters: { names, sizes } }: ParameterSpace): string[] {
  return names.flatMap((name) => Array<string>(sizes[name]).fill(name));
}
