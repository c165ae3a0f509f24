import { Parameters, parseExpression } from '@mor/functions';
import type { Check } from './check.js';

/** A parameter that neither the equations nor the outputs depend on, which is usually a slip. */
export const unusedParameter: Check = {
  problem({ statement, space, data }, { toml }, log) {
    if (!statement) return;
    const { bilinear, linear, mass, dirichlet } = statement.weakForm;
    const { outputs = [] } = data;
    const scope = { ...Object.fromEntries(outputs.map(({ name }) => [name, 1])), ...statement.space.parameters.sizes };
    const texts = outputs.flatMap((output) =>
      'formula' in output ? output.formula : 'at' in output ? output.at.map(String) : [],
    );
    const used = Parameters.merge(
      ...[...bilinear, ...linear, ...mass].map(({ field }) => field.parameters),
      dirichlet.values.parameters,
      dirichlet.oblique?.values.parameters,
      statement.initial?.parameters,
      ...texts.map((text) => parseExpression(text, { parameters: scope }).parameters),
    );
    for (const name of space.parameters.names.filter((name) => !used.has(name)))
      log.warn(toml.message(['parameters', name], `no expression uses the parameter "${name}".`));
  },
};
