import { fold, Interner } from './graph.js';
import { add, constant, div, equals, mul, type Node, sub } from './node.js';
import { isComparison } from './operations.js';

/** Zero has every degree. */
type Degree = Node | 'any' | undefined;

/** The k for which every item has f(s x) = sᵏ f(x) whenever s > 0. Undefined if the formulas do not show one. */
export function homogeneousDegree(items: readonly Node[]): Node | undefined {
  const interner = new Interner();
  const common = (a: Degree, b: Degree): Degree =>
    a === 'any' ? b : b === 'any' ? a : a && b && interner.id(a) === interner.id(b) ? a : undefined;

  const degrees = fold<Degree>(items, (node, inputs) => {
    const { op, args } = node;
    const [a, b, c] = inputs;
    if (!node.varies) return equals(node, 0) ? 'any' : constant(0);
    if (op === 'coordinate') return constant(1);
    if (op === '+' || op === '-' || op === 'minimum' || op === 'maximum') return common(a, b);
    if (isComparison(op)) return common(a, b) && constant(0);
    if (op === 'where') return a && common(b, c);
    if (typeof a !== 'object' || b === 'any' || inputs.includes(undefined)) return undefined;
    if (op === 'abs' || op === 'negative') return a;
    if (op === 'sign') return constant(0);
    if (op === 'sqrt') return div(a, constant(2));
    if (op === '*') return add(a, b!);
    if (op === '/') return sub(a, b!);
    return op === '**' && !args[1].varies ? mul(a, args[1]) : undefined;
  });
  const degree = degrees.reduce(common, 'any');
  return degree === 'any' ? constant(0) : degree;
}
