import type { Parameters } from '../parameters/parameters.js';
import { Interner, nodesOf } from '../symbolic/graph.js';
import { enclose, type Interval } from '../symbolic/interval.js';
import type { SymbolicFunctional } from './functional.js';

/** Bounds a formula while the flat value at `axis` runs through an interval, and the others stay. */
export function compileEnclosure(
  functional: SymbolicFunctional,
  parameters: Parameters,
  axis: number,
): (flat: Float64Array, interval: Interval) => Interval {
  const roots = new Interner().intern([functional.symbolic()]);
  const nodes = nodesOf(roots);
  const index = new Map(nodes.map((node, k) => [node, k]));
  const args = nodes.map((node) => node.args.map((arg) => index.get(arg)!));
  return (flat, interval) => {
    const ranges: Interval[] = [];
    nodes.forEach(({ op, name, value }, k) => {
      const at = op === 'parameter' ? parameters.offset(name) + value : -1;
      if (op === 'constant') ranges[k] = [value, value];
      else if (at >= 0) ranges[k] = at === axis ? interval : [flat[at], flat[at]];
      else
        ranges[k] = enclose(
          op,
          args[k].map((arg) => ranges[arg]),
        );
    });
    return ranges[index.get(roots[0])!];
  };
}
