import { InputError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { identity } from '@mor/linalg';
import type { Model } from '@mor/models';
import { Operator } from '@mor/operators';
import { largest } from '../dense.js';

/** A part of a model that an error estimator has built in. */
export type Part = 'operator' | 'rhs' | 'mass' | 'initialData' | 'outputFunctional';

const ROUNDING = 1e-13;

/**
 * Refuses a `model` in which `with` has replaced one of the `parts` of the `reduced` one by something that acts otherwise
 * at the values `mus`. The residual belongs to the full model, so an estimator cannot follow such a change.
 */
export function checkSameParts(reduced: Model, model: Model, parts: readonly Part[], mus: () => readonly Mu[]): void {
  for (const part of parts) {
    const built = partOf(reduced, part);
    const present = partOf(model, part);
    if (built === present || (built && present && mus().every((mu) => actAlike(built, present, mu)))) continue;
    throw new InputError(
      `The error estimator of ${model.name} was built for another ${part}, and says nothing of this one. ` +
        `Call with({ ${part} }) on the full model, and reduce that with the same basis.`,
    );
  }
}

function partOf(model: Model, part: Part): Operator | undefined {
  const value: unknown = Reflect.get(model, part);
  return value instanceof Operator ? value : undefined;
}

function actAlike(built: Operator, present: Operator, mu: Mu): boolean {
  if (!present.linear || !present.source.equals(built.source) || !present.range.equals(built.range)) return false;
  const units = built.source.fromNdarray(identity(built.source.dim));
  const columns = built.apply(units, mu);
  return largest(present.apply(units, mu).axpy(-1, columns).supNorm()) <= ROUNDING * largest(columns.supNorm());
}
