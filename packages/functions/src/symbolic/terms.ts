import type { Interner } from './graph.js';
import { constant, div, mul, type Node, pow, sum } from './node.js';

/** The most terms in a separated form. */
export const MAX_TERMS = 1024;

/** A product of whole powers of interned nodes. */
export type Monomial = ReadonlyMap<Node, number>;

/** A number times one factor for each group of variables that it depends on. */
export interface Term {
  readonly scale: number;
  readonly factors: ReadonlyMap<number, Monomial>;
}

/** The term of a number. */
export const numberTerm = (scale: number): Term => ({ scale, factors: new Map() });

/** Multiplies every term by a number. */
export const scaled = (terms: readonly Term[], by: number): Term[] =>
  terms.map(({ scale, factors }) => ({ scale: scale * by, factors }));

/** a times b to a whole power. */
export function multiplyTerms(a: Term, b: Term, power = 1): Term {
  const factors = new Map(a.factors);
  for (const [group, monomial] of b.factors) {
    const joined = new Map(factors.get(group));
    for (const [node, exponent] of monomial) {
      const total = (joined.get(node) ?? 0) + power * exponent;
      if (total === 0) joined.delete(node);
      else joined.set(node, node.isTruth && total > 0 ? 1 : total);
    }
    if (joined.size > 0) factors.set(group, joined);
    else factors.delete(group);
  }
  return { scale: power === -1 ? a.scale / b.scale : a.scale * b.scale ** power, factors };
}

/** A term's factor for one group, times a number. */
export function factorOf({ factors }: Term, group: number, scale = 1): Node {
  let [above, below] = [constant(scale), constant(1)];
  for (const [node, exponent] of factors.get(group) ?? []) {
    if (exponent > 0) above = mul(above, pow(node, exponent));
    else below = mul(below, pow(node, -exponent));
  }
  return div(above, below);
}

/** The same text for terms whose factors agree outside one group. */
export function keyOf({ factors }: Term, interner: Interner, except?: number): string {
  const parts: string[] = [];
  for (const [group, monomial] of factors) {
    if (group !== except) for (const [node, exponent] of monomial) parts.push(`${interner.id(node)}^${exponent}`);
  }
  return parts.sort().join();
}

/** Sorts items into lists that share a key, in order of first appearance. */
export function gatherBy<T>(items: readonly T[], key: (item: T) => unknown): T[][] {
  const lists = new Map<unknown, T[]>();
  for (const item of items) {
    const name = key(item);
    if (!lists.has(name)) lists.set(name, []);
    lists.get(name)!.push(item);
  }
  return [...lists.values()];
}

/** Adds up terms that differ only in their scale, and then those that differ in one factor. */
export function mergeTerms(terms: readonly Term[], interner: Interner): Term[] {
  let merged = gatherBy(terms, (term) => keyOf(term, interner))
    .map((like) => ({ scale: like.reduce((total, { scale }) => total + scale, 0), factors: like[0].factors }))
    .filter(({ scale }) => scale !== 0);
  const groups = [...new Set(merged.flatMap(({ factors }) => [...factors.keys()]))].sort((a, b) => a - b);
  for (let before = Infinity; merged.length > 1 && merged.length < before;) {
    before = merged.length;
    for (const group of groups) {
      merged = gatherBy(merged, (term) => keyOf(term, interner, group)).map((like) => {
        if (like.length === 1) return like[0];
        const [total] = interner.intern([sum(like.map((term) => factorOf(term, group, term.scale)))]);
        return { scale: 1, factors: new Map(like[0].factors).set(group, new Map([[total, 1]])) };
      });
    }
  }
  return merged;
}
