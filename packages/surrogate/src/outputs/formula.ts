import { InputError } from '@mor/core';
import { ExpressionParameterFunctional, Parameters } from '@mor/functions';
import { compileUnchecked } from '@mor/functions/internal';

/** An expression of outputs. */
export interface Formula {
  /** The outputs that it names, by their index. */
  readonly uses: readonly number[];
  /** The result may be infinite or NaN. */
  evaluate(outputs: ArrayLike<number>, variables: Float64Array): number;
}

/** `names` are those of all outputs, and `variables` the parameters and the time. */
export function parseFormula(text: string, names: readonly string[], variables: Parameters): Formula {
  const scope = Parameters.merge(
    variables,
    Object.fromEntries(names.filter((name) => !variables.has(name)).map((name) => [name, 1])),
  );
  const functional = new ExpressionParameterFunctional(text, scope);
  const uses = [...names.keys()].filter((i) => functional.parameters.has(names[i]));
  const unclear = uses.find((i) => variables.has(names[i]));
  if (unclear !== undefined)
    throw new InputError(
      `"${names[unclear]}" in its formula names both an output and a parameter or the time. Rename the output.`,
    );
  const compiled = compileUnchecked(functional, scope);
  const offsets = uses.map((i) => scope.offset(names[i]));
  const flat = new Float64Array(scope.dimension);
  const places = variables.names.flatMap((name) =>
    Array.from({ length: variables.sizes[name] }, (_, k) => scope.offset(name) + k),
  );
  return {
    uses,
    evaluate(outputs, values) {
      for (let k = 0; k < places.length; k++) flat[places[k]] = values[k];
      for (let k = 0; k < uses.length; k++) flat[offsets[k]] = outputs[uses[k]];
      return compiled(flat);
    },
  };
}

/** An order of the outputs in which each follows those that it uses. `refuse` gets a cycle, with its first member again at the end. */
export function dependencyOrder(uses: readonly (readonly number[])[], refuse: (cycle: number[]) => never): number[] {
  const order = new Set<number>();
  for (const root of uses.keys()) {
    const path = order.has(root) ? [] : [root];
    while (path.length > 0) {
      const next = uses[path.at(-1)!].find((used) => !order.has(used));
      if (next === undefined) order.add(path.pop()!);
      else if (path.includes(next)) refuse([...path.slice(path.indexOf(next)), next]);
      else path.push(next);
    }
  }
  return [...order];
}
