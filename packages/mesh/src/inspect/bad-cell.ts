import { CellValues } from '../elements/cell-values.js';
import { isAffine, referenceElement } from '../elements/reference-element.js';
import type { Mesh } from '../mesh.js';
import { FOLD_CURE } from './tangles.js';

/** A cell is flat if its height is below this share of the mesh's coordinates, since rounding could then flip it. */
const LEAST_HEIGHT = 1e-14;

/** The first cell that has no extent or is folded over itself, and what to tell the user. */
export function findBadCell(mesh: Mesh, allowsFolds: boolean): { cell: number; message: string } | undefined {
  const [low, high] = mesh.bounds();
  const steepest = low.map((x, k) => 1 / (LEAST_HEIGHT * Math.max(Math.abs(x), Math.abs(high[k]))));
  let first = 0;
  for (const block of mesh.blocks) {
    const element = referenceElement(block.type);
    const values = new CellValues(mesh, block, element.quadrature(isAffine(element) ? 0 : 2));
    for (let cell = 0; cell < values.cellCount; cell++) {
      values.reinit(cell);
      const flat = isFlat(values, steepest);
      if (!flat && (allowsFolds || !isFolded(values))) continue;
      const near = Array.from(values.points.subarray(0, mesh.dimension), (x) => Number(x.toPrecision(6)));
      const problem = flat
        ? `is degenerate: it has no ${['length', 'area', 'volume'][mesh.dimension - 1]}. Remove it, or mend its nodes.`
        : `is folded over itself. ${FOLD_CURE}`;
      return { cell: first + cell, message: `the ${block.type} cell near (${near.join(', ')}) ${problem}` };
    }
    first += values.cellCount;
  }
  return undefined;
}

/** The gradient of a shape function is about one over the cell's height. */
function isFlat({ gradient }: CellValues, steepest: number[]): boolean {
  for (let k = 0; k < steepest.length; k++) {
    for (let i = k; i < gradient.length; i += steepest.length) if (!(Math.abs(gradient[i]) < steepest[k])) return true;
  }
  return false;
}

function isFolded({ determinants }: CellValues): boolean {
  for (let q = 1; q < determinants.length; q++) if (determinants[q] < 0 !== determinants[0] < 0) return true;
  return false;
}
