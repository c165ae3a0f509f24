import { fold, Interner } from './graph.js';
import { binary, constant, type Node, pow, unary, where } from './node.js';
import { factorOf, MAX_TERMS, mergeTerms, multiplyTerms, numberTerm, scaled, type Term } from './terms.js';

/** The most products of terms in one separation, which bounds its time. */
const MAX_PRODUCTS = 50_000;
/** Higher powers of a sum lose too many digits when they are multiplied out. */
const MAX_POWER = 12;
/** Products within one group are taken apart, to find like terms, up to this size. */
const SMALL = 64;

const NO_GROUP = -1;
const MIXED = -2;

type Sum = readonly Term[];

/** Writes expressions as sums of products in which each factor depends on one group of variables. */
export class Separator {
  readonly interner = new Interner();
  private readonly groups = new Map<Node, number>();
  private readonly sums = new Map<Node, Sum | undefined>();
  private products = 0;

  /** `groupOfLeaf` numbers the groups from 0. Terms are merged along the lower ones first. */
  constructor(private readonly groupOfLeaf: (leaf: Node) => number) {}

  /** The terms of an expression, or undefined if it has no such form within the limits. */
  separate(expression: Node): Sum | undefined {
    const roots = this.interner.intern([expression]);
    const [terms] = fold<Sum | undefined>(
      roots,
      (node, inputs) => {
        const sum = inputs.every((input) => input !== undefined) ? this.split(node, inputs) : undefined;
        const merged = sum && mergeTerms(sum, this.interner);
        return merged && merged.length <= MAX_TERMS ? merged : undefined;
      },
      { inputs: (node) => this.inputsOf(node), known: this.sums },
    );
    return terms?.every(({ scale }) => Number.isFinite(scale)) ? terms : undefined;
  }

  private groupOf(root: Node): number {
    const visit = (node: Node, inputs: number[]): number => {
      if (inputs.length === 0) return node.op === 'constant' ? NO_GROUP : this.groupOfLeaf(node);
      return inputs.reduce((a, b) => (a === NO_GROUP || a === b ? b : b === NO_GROUP ? a : MIXED));
    };
    return this.groups.get(root) ?? fold([root], visit, { known: this.groups })[0];
  }

  private inputsOf(node: Node): readonly Node[] {
    if (this.groupOf(node) === MIXED) return isSum(node) ? this.summands(node).map(([part]) => part) : node.args;
    const isProduct = ['*', '/', 'negative'].includes(node.op) || (node.op === '**' && isSmallWhole(node.args[1]));
    return isProduct && node.size <= SMALL ? node.args : [];
  }

  /** The signed parts of a chain of sums, which is merged once as a whole. */
  private summands(node: Node): [Node, number][] {
    const parts: [Node, number][] = [];
    for (; isSum(node) && this.groupOf(node) === MIXED; node = node.args[0])
      parts.push([node.args[1], node.op === '+' ? 1 : -1]);
    parts.push([node, 1]);
    return parts.reverse();
  }

  /** The term of a node that depends on one group at most. */
  private single(expression: Node): Term {
    const [node] = this.interner.intern([expression]);
    if (node.op === 'constant') return numberTerm(node.value);
    return { scale: 1, factors: new Map([[this.groupOf(node), new Map([[node, 1]])]]) };
  }

  private split(node: Node, inputs: Sum[]): Sum | undefined {
    if (inputs.length === 0) return [this.single(node)];
    const [a, b, c] = inputs;
    const { op } = node;
    switch (op) {
      case '+':
      case '-':
        return this.summands(node).flatMap(([, sign], k) => scaled(inputs[k], sign));
      case 'negative':
        return scaled(a, -1);
      case '*':
        return this.multiply(a, b);
      case '/':
        return b.length === 1 ? a.map((term) => multiplyTerms(term, b[0], -1)) : undefined;
      case '**':
        return this.power(node.args[0], node.args[1], a, b);
      case 'sqrt':
        return this.eachFactor(a, (factor) => unary('sqrt', unary('abs', factor)));
      case 'abs':
      case 'sign':
      case 'cbrt':
        return this.eachFactor(a, (factor) => unary(op, factor));
      case 'log':
      case 'log2':
      case 'log10':
        return this.factorsOf(a)?.map((factor) => this.single(unary(op, unary('abs', factor))));
      case 'exp':
        return this.exponential(a, (part) => unary('exp', part));
      case 'sin':
      case 'cos':
      case 'sinh':
      case 'cosh':
        return this.addAngles(a, op);
      case 'where':
        return this.choose(node.args[0], a, b, c);
      default:
        return undefined;
    }
  }

  private multiply(a: Sum, b: Sum): Sum | undefined {
    if (a.length > 1 && b.length > 1 && (this.products += a.length * b.length) > MAX_PRODUCTS) return undefined;
    return a.flatMap((left) => b.map((right) => multiplyTerms(left, right)));
  }

  private productOf(nodes: readonly Node[] | undefined): Sum | undefined {
    return nodes && [nodes.reduce((term, node) => multiplyTerms(term, this.single(node)), numberTerm(1))];
  }

  /** The scale and the factors of a sum that is one product. */
  private factorsOf(sum: Sum): Node[] | undefined {
    if (sum.length > 1) return undefined;
    const [term = numberTerm(0)] = sum;
    return [constant(term.scale), ...[...term.factors.keys()].map((group) => factorOf(term, group))];
  }

  /** The terms of a sum as nodes, if none mixes groups. */
  private partsOf(sum: Sum): Node[] | undefined {
    if (sum.some(({ factors }) => factors.size > 1)) return undefined;
    return sum.map((term) => factorOf(term, [...term.factors.keys()][0], term.scale));
  }

  /** f(a b) = f(a) f(b) */
  private eachFactor(sum: Sum, f: (factor: Node) => Node): Sum | undefined {
    return this.productOf(this.factorsOf(sum)?.map(f));
  }

  /** f(a + b) = f(a) f(b) */
  private exponential(sum: Sum, f: (part: Node) => Node): Sum | undefined {
    return this.productOf(this.partsOf(sum)?.map(f));
  }

  private power(base: Node, exponent: Node, baseSum: Sum, exponentSum: Sum): Sum | undefined {
    if (base.op === 'constant' && base.value > 0)
      return this.exponential(exponentSum, (part) => binary('**', base, part));
    if (exponent.op !== 'constant') return undefined;
    const p = exponent.value;
    // A fractional power is defined only where its base is not negative, so the signs of the factors cancel.
    if (!Number.isInteger(p)) return this.eachFactor(baseSum, (factor) => pow(unary('abs', factor), p));
    if (baseSum.length === 1) return [multiplyTerms(numberTerm(1), baseSum[0], p)];
    if (p < 0 || p > MAX_POWER) return undefined;
    let result: Sum | undefined = baseSum;
    for (let k = 1; k < p && result; k++) result = this.multiply(mergeTerms(result, this.interner), baseSum);
    return result;
  }

  /** The addition theorems, one summand at a time. */
  private addAngles(sum: Sum, op: 'sin' | 'cos' | 'sinh' | 'cosh'): Sum | undefined {
    const parts = this.partsOf(sum);
    if (!parts || 2 ** (parts.length - 1) > MAX_TERMS) return undefined;
    const [odd, even, sign] = op.endsWith('h') ? (['sinh', 'cosh', 1] as const) : (['sin', 'cos', -1] as const);
    const times = (terms: Sum, node: Node): Term[] => terms.map((term) => multiplyTerms(term, this.single(node)));
    let [sine, cosine]: Sum[] = [[], [numberTerm(1)]];
    for (const part of parts) {
      const [s, c] = [unary(odd, part), unary(even, part)];
      [sine, cosine] = [
        [...times(sine, c), ...times(cosine, s)],
        [...times(cosine, c), ...scaled(times(sine, s), sign)],
      ];
    }
    return op === odd ? sine : cosine;
  }

  private choose(condition: Node, conditionSum: Sum, then: Sum, otherwise: Sum): Sum | undefined {
    const group = this.groupOf(condition);
    if (group === MIXED) {
      const change = condition.isTruth ? this.multiply(conditionSum, [...then, ...scaled(otherwise, -1)]) : undefined;
      return change && [...otherwise, ...change];
    }
    // The choice goes inside the factor, which may be undefined where its branch is not taken.
    const guard = (terms: Sum, choice: (factor: Node) => Node): Term[] =>
      terms.map((term) => {
        const factors = new Map(term.factors);
        factors.delete(group);
        return multiplyTerms({ scale: term.scale, factors }, this.single(choice(factorOf(term, group))));
      });
    const zero = constant(0);
    return [...guard(then, (f) => where(condition, f, zero)), ...guard(otherwise, (f) => where(condition, zero, f))];
  }
}

function isSum({ op }: Node): boolean {
  return op === '+' || op === '-';
}

function isSmallWhole({ op, value }: Node): boolean {
  return op === 'constant' && Number.isInteger(value) && Math.abs(value) <= MAX_POWER;
}
