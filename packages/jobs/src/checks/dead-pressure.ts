import { CellValues } from '@mor/mesh';
import { atMu, percent } from '../describe.js';
import type { Check } from './check.js';
import { worstOf } from './probes.js';
import { aboutTerm, type Term } from './terms.js';

/** The change of a pressure's force, by stretching and turning of its surface, from which it matters. */
const LIMIT = 0.05;

/** Under a nonlinear law a pressure stays on the undeformed surface, where a fluid's would follow the body. */
export const deadPressure: Check = {
  result({ surrogate, problem: { statement, model, mesh, physics }, extremes }, _study, log) {
    if (!statement || model.linear) return;
    const canFollow = mesh!.dimension > 1 && physics?.plane !== 'stress';
    const cure = canFollow ? 'add follow = true to its boundary' : 'trust the model only at lower loads';
    for (const term of statement.weakForm.linear.filter(({ data }) => data.needsNormal)) {
      if ((term.entry.entry as { follow?: boolean }).follow) continue;
      const worst = worstOf(extremes, (mu) => ({
        size: forceChange(term, term.field.evaluate(mu), surrogate.solve(mu)),
      }));
      if (!worst || worst.size <= LIMIT) continue;
      const text =
        `is a dead load: it keeps the size and direction of the undeformed surface. A pressure that follows the surface would differ by ${percent(worst.size)}${atMu(worst.mu)}, ` +
        `and the result by as much or more. For a fluid, ${cure}.`;
      log.warn(aboutTerm(term, text));
    }
  },
};

/** ∫ |p| |n da − N dA| over ∫ |p| dA. `tractions` holds −p N at the term's points. */
function forceChange({ region, form }: Term, tractions: Float64Array, u: Float64Array): number {
  const { dimension: d, nodes } = region.mesh;
  const moved = { dimension: d, nodes: nodes.map((x, i) => x + u[i]) };
  let change = 0;
  let force = 0;
  let at = 0;
  for (const block of region.blocks) {
    const rule = region.dataRule(block, form);
    const [before, after] = [new CellValues(region.mesh, block, rule), new CellValues(moved, block, rule)];
    for (let facet = 0; facet < before.cellCount; facet++) {
      before.reinit(facet);
      after.reinit(facet);
      for (let q = 0; q < before.pointCount; q++, at += d) {
        const pressure = Math.hypot(...tractions.subarray(at, at + d));
        const area = (values: CellValues, k: number): number => values.weights[q] * values.normals[q * d + k];
        change += pressure * Math.hypot(...Array.from({ length: d }, (_, k) => area(after, k) - area(before, k)));
        force += pressure * before.weights[q];
      }
    }
  }
  return force > 0 ? change / force : 0;
}
