import { derived } from '../language/expression.js';
import { Separator } from '../symbolic/separator.js';
import { factorOf, MAX_TERMS } from '../symbolic/terms.js';
import {
  type Coefficient,
  LincombParameterFunctional,
  type ParameterFunctional,
  ProductParameterFunctional,
  SymbolicFunctional,
  toFunctional,
} from './functional.js';

/** A number times factors that each depend on one entry of one parameter, and no two on the same. */
export interface SeparatedTerm {
  readonly scale: number;
  readonly factors: readonly {
    readonly name: string;
    readonly index: number;
    readonly functional: ParameterFunctional;
  }[];
}

/** Writes a functional exactly as a sum of products of one-variable factors. Undefined if it finds no such form. */
export function separateFunctional(coefficient: Coefficient): SeparatedTerm[] | undefined {
  const functional = toFunctional(coefficient);
  const { parameters } = functional;
  const node = functional.symbolic();
  if (!node) return separateParts(functional);
  const entries = parameters.names.flatMap((name) =>
    Array.from({ length: parameters.sizes[name] }, (_, index) => ({ name, index })),
  );
  const terms = new Separator((leaf) => parameters.offset(leaf.name) + leaf.value).separate(node);
  return terms?.map((term) => ({
    scale: term.scale,
    factors: [...term.factors.keys()]
      .sort((a, b) => a - b)
      .map((group) => ({
        ...entries[group],
        functional: new SymbolicFunctional(derived(factorOf(term, group), parameters)),
      })),
  }));
}

/** Without a formula, only sums and products of one-variable callbacks separate. */
function separateParts(functional: ParameterFunctional): SeparatedTerm[] | undefined {
  const { dimension, names } = functional.parameters;
  if (dimension === 1) return [{ scale: 1, factors: [{ name: names[0], index: 0, functional }] }];
  if (functional instanceof LincombParameterFunctional) {
    const parts = functional.functionals.map((f, k) => separateProduct([functional.coefficients[k], f]));
    return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
  }
  if (functional instanceof ProductParameterFunctional) return separateProduct(functional.factors);
  const value = dimension === 0 ? functional.evaluateComplex() : undefined;
  return value?.im === 0 ? [{ scale: value.re, factors: [] }] : undefined;
}

function separateProduct(factors: readonly Coefficient[]): SeparatedTerm[] | undefined {
  let terms: SeparatedTerm[] = [{ scale: 1, factors: [] }];
  for (const factor of factors) {
    const next = separateFunctional(factor);
    if (!next || next.length * terms.length > MAX_TERMS) return undefined;
    terms = terms.flatMap((a) => next.map((b) => multiply(a, b)));
  }
  return terms;
}

function multiply(a: SeparatedTerm, b: SeparatedTerm): SeparatedTerm {
  const factors = [...a.factors];
  for (const factor of b.factors) {
    const k = factors.findIndex(({ name, index }) => name === factor.name && index === factor.index);
    if (k < 0) factors.push(factor);
    else factors[k] = { ...factor, functional: factors[k].functional.mul(factor.functional) };
  }
  return { scale: a.scale * b.scale, factors };
}
