import type { Parameters } from '../parameters/parameters.js';
import { Interner, nodesOf } from '../symbolic/graph.js';
import type { Node } from '../symbolic/node.js';
import { gather, type Loop, loopOf, scatter, type Step } from './loops.js';
import { powerLoop } from './power.js';
import { ScalarProgram } from './scalar-program.js';

/** Points go through in chunks small enough for all intermediate values to stay in the cache. */
const CHUNK = 256;

/** Evaluates expressions at many points. What does not depend on the point is computed once a call. */
export class PointProgram {
  private readonly prelude: ScalarProgram;
  private readonly loads: { readonly axis: number; readonly to: Float64Array }[] = [];
  private readonly steps: { readonly loop: Loop; readonly step: Step }[] = [];
  private readonly results: { readonly from: Float64Array; readonly mask: number }[];

  constructor(
    items: readonly Node[],
    parameters: Parameters,
    private readonly dimension: number,
  ) {
    const roots = new Interner().intern(items);
    const nodes = nodesOf(roots).filter((node) => node.varies);
    const uniform = [...new Set([...roots, ...nodes.flatMap((node) => node.args)])].filter((node) => !node.varies);
    const { registers, count } = allocate(nodes, roots);
    const prelude = (this.prelude = new ScalarProgram(uniform, parameters));
    const views = new Map(prelude.results.map((at, k) => [uniform[k], prelude.registers.subarray(at, at + 1)]));
    const chunks = Array.from({ length: count }, () => new Float64Array(CHUNK));
    for (const node of nodes) {
      const to = chunks[registers.get(node)!];
      views.set(node, to);
      if (node.op === 'coordinate') {
        this.loads.push({ axis: node.value, to });
        continue;
      }
      const [a, b = a, c = a] = node.args.map((arg) => views.get(arg)!);
      const [maskA, maskB = 0, maskC = 0] = node.args.map(maskOf);
      const step = { to, a, b, c, maskA, maskB, maskC };
      this.steps.push({ step, loop: node.op === '**' && maskB === 0 ? powerLoop(step) : loopOf(node.op) });
    }
    this.results = roots.map((root) => ({ from: views.get(root)!, mask: maskOf(root) }));
  }

  /** Fills `out`, point after point. Returns whether every value is finite. */
  run(points: Float64Array, values: Float64Array, out: Float64Array): boolean {
    const { dimension, loads, steps, results } = this;
    const total = (points.length / dimension) | 0;
    let finite = true;
    this.prelude.run(values);
    for (let start = 0; start < total; start += CHUNK) {
      const n = Math.min(CHUNK, total - start);
      for (const { axis, to } of loads) gather(to, n, points, start * dimension + axis, dimension);
      for (const { loop, step } of steps) loop(n, step);
      for (let k = 0; k < results.length; k++) {
        const { from, mask } = results[k];
        if (!scatter(from, mask, n, out, start * results.length + k, results.length)) finite = false;
      }
    }
    return finite;
  }
}

function maskOf(node: Node): number {
  return node.varies ? -1 : 0;
}

/** Gives each node a register, reusing those whose last reader has run. Coordinates load first, so they get new ones. */
function allocate(nodes: readonly Node[], roots: readonly Node[]): { registers: Map<Node, number>; count: number } {
  const lastReader = new Map<Node, Node | undefined>();
  for (const node of nodes) for (const arg of node.args) lastReader.set(arg, node);
  for (const root of roots) lastReader.set(root, undefined);
  const registers = new Map<Node, number>();
  const free: number[] = [];
  let count = 0;
  for (const node of nodes) {
    for (const arg of new Set(node.args))
      if (arg.varies && lastReader.get(arg) === node) free.push(registers.get(arg)!);
    registers.set(node, (node.op === 'coordinate' ? undefined : free.pop()) ?? count++);
  }
  return { registers, count };
}
