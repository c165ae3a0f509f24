import { referenceElement } from '@mor/mesh';
import type { Check } from './check.js';
import { aboutTerm, innerFacets, isOnFacets } from './terms.js';

/** A group meant as the outer skin that also holds the interfaces between parts, and convection where no fluid gets. */
export const innerLoad: Check = {
  problem({ statement, mesh }, _study, log) {
    if (!statement || !mesh || mesh.dimension === 1) return;
    const { bilinear, linear } = statement.weakForm;
    for (const term of [...bilinear, ...linear].filter((each) => isOnFacets(each) && !each.data.needsNormal)) {
      const inner = innerFacets(term, mesh).length;
      const all = term.region.blocks.reduce(
        (sum, { type, connectivity }) => sum + connectivity.length / referenceElement(type).nodeCount,
        0,
      );
      // A load on an interface alone is a source there.
      if (inner === 0 || (inner === all && (linear.includes(term) || term.data.values[0]?.key === 'flux'))) continue;
      const kind = mesh.dimension === 2 ? 'curves' : 'surfaces';
      log.warn(
        aboutTerm(
          term,
          `also acts inside the body, on ${inner} of its ${all} facets. Leave the inner ${kind} out of the group.`,
        ),
      );
    }
  },
};
