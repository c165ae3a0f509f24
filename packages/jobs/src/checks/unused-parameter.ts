import { Parameters } from '@mor/functions';
import type { Check } from './check.js';

/** A parameter that the equations do not depend on, which is usually a slip. */
export const unusedParameter: Check = {
  problem({ statement, space }, { toml }, log) {
    if (!statement) return;
    const { bilinear, linear, mass, dirichlet } = statement.weakForm;
    const used = Parameters.merge(
      ...[...bilinear, ...linear, ...mass].map(({ field }) => field.parameters),
      dirichlet.values.parameters,
      dirichlet.oblique?.values.parameters,
      statement.initial?.parameters,
    );
    for (const name of space.parameters.names.filter((name) => !used.has(name)))
      log.warn(toml.message(['parameters', name], `no expression uses the parameter "${name}".`));
  },
};
