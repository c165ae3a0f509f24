import { type Mesh, referenceElement } from '@mor/mesh';
import { isStress, locate } from '@mor/surrogate/internal';
import { solutionOf, where } from '../accuracy/scales.js';
import { atMu, short } from '../describe.js';
import { OutputsOnBasis } from '../outputs/on-basis.js';
import type { FullProblem } from '../problem.js';
import type { Check } from './check.js';
import { worstOf } from './probes.js';

/** A smaller jump, as a share of the larger side, may be the error of the mesh in a component that has none. */
const JUMP = 0.2;
/** A side is read so far from the point towards the middle of its cell. */
const INTO_CELL = 1e-3;

/** A stress or flux at a point where materials meet, and where it has a value for each. */
export const valueAtInterface: Check = {
  result({ surrogate, problem, extremes }, { toml }, log) {
    for (const output of problem.data.outputs ?? []) {
      if (!('at' in output) || !isStress(output.value) || !output.at.every((x) => typeof x === 'number')) continue;
      const sides = sidesAt(problem, output.at);
      if (sides.length < 2) continue;
      const magnitude = output.value.startsWith('q') ? 'q' : 'von_mises';
      const readings = sides.flatMap(({ at }, k) => [
        { name: `value${k}`, value: output.value, at },
        { name: `magnitude${k}`, value: magnitude, at } as const,
      ]);
      const model = new OutputsOnBasis(problem, surrogate.data.basis, readings);
      const worst = worstOf([surrogate.defaults(), ...extremes], (mu) => {
        const all = [...(where(() => model.at(solutionOf(surrogate, mu).states.at(-1)!, mu)).at(0) ?? [])];
        const values = all.filter((_, i) => i % 2 === 0);
        return { values, size: Math.max(...values) - Math.min(...values), scale: Math.max(...all.map(Math.abs)) };
      })!;
      if (!(worst.size > JUMP * worst.scale)) continue;
      const found = sides.map(({ name }, k) => `${short(worst.values[k])} in ${name}`).join(' and ');
      const text = `"${output.name}" lies where materials meet, and gives only one side: ${output.value} is ${found}${atMu(worst.mu)}. Move its point a little into the one that you mean.`;
      log.warn(toml.message(['outputs', output.name], text));
    }
  },
};

/** The materials that hold a point, each with a point just inside it. */
function sidesAt({ mesh, statement }: FullProblem, point: readonly number[]): { name: string; at: number[] }[] {
  const terms = statement?.weakForm.bilinear.filter(({ entry }) => entry.kind === 'material') ?? [];
  const regions = new Map(terms.map(({ entry, region }) => [entry, region]));
  if (!mesh || regions.size < 2) return [];
  const { nodes, weights } = locate(mesh, Float64Array.from(point), 'The point');
  // The nodes of the smallest face, edge or corner that holds the point.
  const support = nodes.filter((_, a) => Math.abs(weights[a]) > 1e-6);
  return [...regions].flatMap(([{ name }, { blocks }]) => {
    for (const { type, connectivity } of blocks) {
      const { nodeCount } = referenceElement(type);
      for (let i = connectivity.indexOf(support[0]); i >= 0; i = connectivity.indexOf(support[0], i + 1)) {
        const cell = connectivity.subarray(i - (i % nodeCount), i - (i % nodeCount) + nodeCount);
        if (support.every((node) => cell.includes(node))) return { name, at: towards(mesh, point, cell) };
      }
    }
    return [];
  });
}

function towards({ nodes, dimension }: Mesh, point: readonly number[], cell: Int32Array): number[] {
  const middle = (k: number): number => cell.reduce((sum, node) => sum + nodes[node * dimension + k], 0) / cell.length;
  return point.map((x, k) => x + INTO_CELL * (middle(k) - x));
}
