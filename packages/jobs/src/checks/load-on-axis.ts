import { isOnAxis } from '../physics/axis.js';
import type { Check } from './check.js';
import { aboutTerm, isTotal } from './terms.js';

/** A load, convection or spring per area on the axis of revolution, which has none. */
export const loadOnAxis: Check = {
  problem(problem, _study, log) {
    if (!problem.statement) return;
    const { bilinear, linear } = problem.statement.weakForm;
    const onAxis = isOnAxis(problem);
    for (const term of [...bilinear, ...linear]) {
      if (isTotal(term) || !term.region.blocks.every(({ connectivity }) => connectivity.every(onAxis))) continue;
      log.warn(
        aboutTerm(term, 'has no effect, since it lies on the axis x = 0, which has no area. Put it on another group.'),
      );
    }
  },
};
