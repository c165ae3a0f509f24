import { sampleExactly } from '@mor/discretizers/internal';
import type { Check } from './check.js';
import { probesOf } from './probes.js';
import { aboutTerm } from './terms.js';

/** An imposed value that later entries replace by another on all its nodes. */
export const overriddenSupport: Check = {
  problem({ statement }, _study, log) {
    if (!statement) return;
    const { imposed, assembler, dirichlet } = statement.weakForm;
    const { size, components } = assembler.space;
    const taken = new Uint8Array(size);
    for (const condition of imposed.toReversed()) {
      const nodes = assembler.space.nodesIn(condition.blocks);
      const dofs = nodes.map((node) => node * components + condition.component);
      const isCovered = dofs.every((dof) => taken[dof] === 1);
      for (const dof of dofs) taken[dof] = 1;
      if (!isCovered) continue;

      const points = assembler.space.coordinates(nodes);
      const own = condition.data.at({ points, count: nodes.length, normals: () => points, sample: sampleExactly });
      const differs = probesOf(statement.space).some((mu) => {
        const holding = dirichlet.values.evaluate(mu);
        return own.evaluate(mu).some((value, i) => Math.abs(value - holding[dofs[i]]) > 1e-6 * Math.abs(value));
      });
      if (differs)
        log.warn(
          aboutTerm(
            condition,
            'has no effect, since later entries impose other values on all its nodes. Put it last, or change a group.',
          ),
        );
    }
  },
};
