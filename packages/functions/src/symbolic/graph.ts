import { type Node, withArgs } from './node.js';

interface FoldOptions<T> {
  /** The nodes whose results a node needs; its arguments by default. */
  readonly inputs?: (node: Node) => readonly Node[];
  /** Results so far, which are reused and added to. */
  readonly known?: Map<Node, T>;
}

/** Computes a result for each root from the leaves up, once per node. No recursion, so any depth is safe. */
export function fold<T>(
  roots: readonly Node[],
  visit: (node: Node, inputs: T[]) => T,
  { inputs = (node) => node.args, known = new Map<Node, T>() }: FoldOptions<T> = {},
): T[] {
  const resultOf = (node: Node): T => known.get(node) as T;
  const stack = roots.toReversed();
  while (stack.length > 0) {
    const height = stack.length;
    const node = stack[height - 1];
    if (!known.has(node)) {
      const needed = inputs(node);
      for (let i = needed.length - 1; i >= 0; i--) if (!known.has(needed[i])) stack.push(needed[i]);
      if (stack.length > height) continue;
      known.set(node, visit(node, needed.map(resultOf)));
    }
    stack.pop();
  }
  return roots.map(resultOf);
}

/** Every node under the roots, each after its arguments. */
export function nodesOf(roots: readonly Node[]): Node[] {
  const nodes: Node[] = [];
  fold(roots, (node) => nodes.push(node));
  return nodes;
}

/** Puts `replace(node)` in place of each node for which it gives one. */
export function substitute(roots: readonly Node[], replace: (node: Node) => Node | undefined): Node[] {
  return fold<Node>(roots, (node, args) => replace(node) ?? withArgs(node, args));
}

/** Makes equal subexpressions the same object, and numbers them. */
export class Interner {
  private readonly known = new Map<Node, Node>();
  private readonly byKey = new Map<string, Node>();
  private readonly ids = new Map<Node, number>();

  intern(roots: readonly Node[]): Node[] {
    return fold<Node>(roots, (node, args) => this.enter(withArgs(node, args)), { known: this.known });
  }

  /** The same number for equal expressions. */
  id(node: Node): number {
    return this.ids.get(node) ?? this.ids.get(this.intern([node])[0])!;
  }

  private enter(node: Node): Node {
    const ids = node.args.map((arg) => this.ids.get(arg)!);
    if (node.op === '+' || node.op === '*') ids.sort((a, b) => a - b);
    const key = `${node.op} ${Object.is(node.value, -0) ? '-0' : node.value} ${ids.join()} ${node.name}`;
    const earlier = this.byKey.get(key);
    if (earlier) return earlier;
    this.byKey.set(key, node);
    this.ids.set(node, this.ids.size);
    return node;
  }
}
