import type { FieldName, SurrogateOutput } from '@mor/surrogate';
import type { FullProblem } from '../problem.js';

/** The types that a key of an output can have. */
export interface OutputKeyTypes {
  readonly field: FieldName;
  readonly integrand: FieldName | '1' | 1;
  readonly component: 'u' | 'ux' | 'uy' | 'uz';
  readonly group: string | number;
  readonly point: readonly (number | string)[];
  readonly expression: string;
}

/** A key of an output. */
export interface OutputKey {
  readonly type: keyof OutputKeyTypes;
  readonly about: string;
  readonly optional?: true;
}

type OutputKeys = Readonly<Record<string, OutputKey>>;

/** The key of an output that is over the whole mesh without it. */
export const OPTIONAL_GROUP = { type: 'group', about: 'A physical name or tag.', optional: true } as const;

/** A kind of entry in `[outputs]`. An entry is of the kind whose first key it has. */
export interface Output<K extends OutputKeys = OutputKeys> {
  readonly keys: K;
  /** An entry, as messages show it. */
  readonly example: string;
  /** The output as a saved model holds it. */
  saved(
    name: string,
    entry: {
      readonly [Name in keyof K]:
        OutputKeyTypes[K[Name]['type']] | (K[Name] extends { optional: true } ? undefined : never);
    },
    problem: FullProblem,
  ): SurrogateOutput;
}

/** Returns `output`, with the type of its entries taken from its keys. */
export function defineOutput<const K extends OutputKeys>(output: Output<K>): Output<K> {
  return output;
}
