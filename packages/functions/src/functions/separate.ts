import { constant, type Node, sum } from '../symbolic/node.js';
import { Separator } from '../symbolic/separator.js';
import { factorOf, gatherBy, keyOf } from '../symbolic/terms.js';
import type { FunctionTerm } from './data-function.js';

const [POINT, PARAMETERS] = [0, 1];

/** Writes the entries of a function as a sum of entries that depend on the point, times numbers that depend on parameters. */
export function separateItems(items: readonly Node[]): { items: Node[]; coefficient: Node }[] | undefined {
  const separator = new Separator((leaf) => (leaf.varies ? POINT : PARAMETERS));
  const { interner } = separator;
  const sums = items.map((item) => separator.separate(item));
  if (!sums.every((terms) => terms !== undefined)) return undefined;
  const all = sums.flatMap((terms, entry) => terms.map((term) => ({ term, entry })));
  const byCoefficient = gatherBy(all, ({ term }) => keyOf(term, interner, POINT)).map((like) => {
    const parts = items.map((): Node[] => []);
    for (const { term, entry } of like) parts[entry].push(factorOf(term, POINT, term.scale));
    return { items: parts.map(sum), coefficient: factorOf(like[0].term, PARAMETERS) };
  });
  // Callers take their shapes from the terms, so zero keeps one.
  return byCoefficient.length > 0 ? byCoefficient : [{ items: items.map(() => constant(0)), coefficient: constant(1) }];
}

/** Adds up terms that have the same coefficient, then those that have the same function. */
export function mergeLike(terms: readonly FunctionTerm[]): FunctionTerm[] {
  const byCoefficient = gatherBy(terms, ({ coefficient }) => coefficient.toExpression() ?? coefficient).map((like) => ({
    function: like.map((term) => term.function).reduce((a, b) => a.add(b)),
    coefficient: like[0].coefficient,
  }));
  return gatherBy(byCoefficient, (term) => term.function).map((like) => ({
    function: like[0].function,
    coefficient: like.map((term) => term.coefficient).reduce((a, b) => a.add(b)),
  }));
}
