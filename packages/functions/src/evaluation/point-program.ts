import type { Parameters } from '../parameters/parameters.js';
import { Interner, nodesOf } from '../symbolic/graph.js';
import type { Node } from '../symbolic/node.js';
import { type Loop, loopOf, type Step } from './loops.js';
import { Power } from './power.js';
import { ScalarProgram } from './scalar-program.js';

/** Points go through in chunks small enough for all intermediate values to stay in the cache. */
const CHUNK = 256;

/** Evaluates expressions at many points. What does not depend on the point is computed once a call. */
export class PointProgram {
  private readonly prelude: ScalarProgram;
  private readonly loads: { readonly axis: number; readonly to: number }[] = [];
  private readonly steps: (Step & { readonly loop: Loop })[] = [];
  private readonly results: { readonly from: number; readonly mask: number }[];

  constructor(
    items: readonly Node[],
    parameters: Parameters,
    private readonly dimension: number,
  ) {
    const roots = new Interner().intern(items);
    const nodes = nodesOf(roots).filter((node) => node.varies);
    const uniform = [...new Set([...roots, ...nodes.flatMap((node) => node.args)])].filter((node) => !node.varies);
    const { registers, count } = allocate(nodes, roots);
    this.prelude = new ScalarProgram(uniform, parameters, count * CHUNK);
    const heap = this.prelude.registers;
    const offsets = new Map(uniform.map((node, k) => [node, this.prelude.results[k]]));
    for (const node of nodes) {
      const to = heap.length - (registers.get(node)! + 1) * CHUNK;
      offsets.set(node, to);
      if (node.op === 'coordinate') {
        this.loads.push({ axis: node.value, to });
        continue;
      }
      const [a, b = 0, c = 0] = node.args.map((arg) => offsets.get(arg)!);
      const [maskA, maskB = 0, maskC = 0] = node.args.map(maskOf);
      const loop = node.op === '**' && maskB === 0 ? powerLoop(heap) : loopOf(node.op);
      this.steps.push({ loop, to, a, b, c, maskA, maskB, maskC });
    }
    this.results = roots.map((root) => ({ from: offsets.get(root)!, mask: maskOf(root) }));
  }

  /** Fills `out`, point after point. Returns whether every value is finite. */
  run(points: Float64Array, values: Float64Array, out: Float64Array): boolean {
    const { dimension, loads, steps, results } = this;
    const heap = this.prelude.registers;
    const total = (points.length / dimension) | 0;
    let finite = true;
    this.prelude.run(values);
    for (let start = 0; start < total; start += CHUNK) {
      const n = Math.min(CHUNK, total - start);
      for (const { axis, to } of loads) gather(heap, to, n, points, start * dimension + axis, dimension);
      for (const step of steps) step.loop(heap, n, step);
      for (let k = 0; k < results.length; k++) {
        const { from, mask } = results[k];
        if (!scatter(heap, from, mask, n, out, start * results.length + k, results.length)) finite = false;
      }
    }
    return finite;
  }
}

function maskOf(node: Node): number {
  return node.varies ? -1 : 0;
}

function powerLoop(heap: Float64Array): Loop {
  const power = new Power(heap);
  return (h, n, { to, a, b }) => power.apply(to, a, n, h[b]);
}

function gather(heap: Float64Array, to: number, n: number, points: Float64Array, at: number, stride: number): void {
  for (let i = 0; i < n; i++, at += stride) heap[to + i] = points[at];
}

function scatter(
  heap: Float64Array,
  from: number,
  mask: number,
  n: number,
  out: Float64Array,
  at: number,
  stride: number,
): boolean {
  let finite = true;
  for (let i = 0; i < n; i++, at += stride) {
    const value = heap[from + (i & mask)];
    out[at] = value;
    if (value - value !== 0) finite = false;
  }
  return finite;
}

/** Gives each node a register, reusing those whose last reader has run. Coordinates are loaded first, so they get their own. */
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
