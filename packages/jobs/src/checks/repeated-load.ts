import type { Check } from './check.js';
import { aboutTerm } from './terms.js';

/** The same load twice on one group, as after copying an entry. */
export const repeatedLoad: Check = {
  problem({ statement }, _study, log) {
    const seen = new Set<string>();
    for (const term of statement?.weakForm.linear ?? []) {
      const given = term.data.values.map(({ key, given }) => [key, given]);
      const text = JSON.stringify([term.entry.name, given]);
      if (seen.has(text))
        log.warn(aboutTerm(term, 'is given twice, and loads add up. Remove one, or change its group.'));
      seen.add(text);
    }
  },
};
