import type { Parameters } from '../parameters/parameters.js';
import { nodesOf } from '../symbolic/graph.js';
import { equals, type Node } from '../symbolic/node.js';
import { operationOf } from '../symbolic/operations.js';

/** The operations that `run` does in line, by their code. Any other is called. */
const INLINE = ['parameter', '+', '-', '*', '/', 'negative', 'where', 'minimum', 'maximum'];
const MULTIPLY = INLINE.indexOf('*');

/** Evaluates expressions of the parameters alone, as a flat list of steps over numbered registers. */
export class ScalarProgram {
  readonly registers: Float64Array;
  /** The register of each root. */
  readonly results: readonly number[];
  /** Five numbers a step: the operation, the result and three operands. */
  private readonly code: Int32Array;
  private readonly calls: ((a: number, b: number) => number)[] = [];

  /** `layout` says where each parameter lies in the flat values. */
  constructor(roots: readonly Node[], layout: Parameters) {
    const nodes = nodesOf(roots);
    const slots = new Map(nodes.map((node, slot) => [node, slot]));
    const code: number[] = [];
    this.registers = new Float64Array(nodes.length);
    nodes.forEach((node, slot) => {
      const [a = 0, b = 0, c = 0] = node.args.map((arg) => slots.get(arg));
      const inline = INLINE.indexOf(node.op);
      if (node.op === 'constant') this.registers[slot] = node.value;
      else if (node.op === 'parameter') code.push(inline, slot, 0, 0, layout.offset(node.name) + node.value);
      else if (node.op === '**' && equals(node.args[1], 2)) code.push(MULTIPLY, slot, a, a, 0);
      else code.push(inline, slot, a, b, inline < 0 ? this.calls.push(operationOf(node.op)) - 1 : c);
    });
    this.code = Int32Array.from(code);
    this.results = roots.map((root) => slots.get(root)!);
  }

  run(values: Float64Array): void {
    const { code, registers: r } = this;
    for (let at = 0; at < code.length; at += 5) {
      const a = r[code[at + 2]];
      const b = r[code[at + 3]];
      const slot = code[at + 1];
      switch (code[at]) {
        case 0:
          r[slot] = values[code[at + 4]];
          break;
        case 1:
          r[slot] = a + b;
          break;
        case 2:
          r[slot] = a - b;
          break;
        case 3:
          r[slot] = a * b;
          break;
        case 4:
          r[slot] = a / b;
          break;
        case 5:
          r[slot] = -a;
          break;
        case 6:
          r[slot] = a !== 0 ? b : r[code[at + 4]];
          break;
        case 7:
          r[slot] = Math.min(a, b);
          break;
        case 8:
          r[slot] = Math.max(a, b);
          break;
        default:
          r[slot] = this.calls[code[at + 4]](a, b);
      }
    }
  }
}
