import type { Mu } from '@mor/functions';
import type { FullProblem } from '../../problem.js';

/** A coefficient that varies by this factor within a cell bends the solution more sharply than a polynomial can follow. */
const ROUGH_RATIO = 2;

/** Whether a material jumps inside cells, as where a formula draws an interface that the mesh does not follow. */
export function hasRoughMaterial({ statement, mesh }: FullProblem, mu: Mu): boolean {
  return (statement?.weakForm.bilinear ?? []).some(({ form, region, field }) => {
    const data = field.evaluate(mu);
    let at = 0;
    for (const block of region.blocks) {
      const { cellCount, pointCount } = region.cellValues(block, form);
      if (mesh!.blocks.every(({ type }) => type !== block.type)) return false;
      for (let cell = 0; cell < cellCount; cell++) {
        let low = Infinity;
        let high = 0;
        for (let q = 0; q < pointCount; q++, at += form.width) {
          low = Math.min(low, Math.abs(data[at]));
          high = Math.max(high, Math.abs(data[at]));
        }
        if (high > ROUGH_RATIO * low) return true;
      }
    }
    return false;
  });
}
