import { withPlace } from '@mor/core';
import type { Check } from './check.js';
import { aboutTerm } from './terms.js';

/** A capacity in a steady job, other values that nothing uses, and a material that later ones cover. */
export const unusedValue: Check = {
  problem({ statement }, { toml }, log) {
    if (!statement) return;
    const { dropped, unused, covered, bilinear } = statement.weakForm;
    const isCoupled = toml.value('physics', 'kind') === 'thermoelasticity';
    const cure = isCoupled ? 'Remove it.' : 'Add a [time] table, or remove it.';
    for (const term of dropped.filter(({ data }) => data.values.some(({ given }) => given !== undefined)))
      log.warn(aboutTerm(term, `has no effect, since the job is steady. ${cure}`));
    for (const term of unused) log.warn(aboutTerm(term, `has no effect, since ${term.reason}.`));

    // A material for the rest may well find no rest, but two of them are a slip.
    const fillers = [...covered, ...new Set(bilinear.map(({ entry }) => entry))].filter(
      ({ entry }) => entry.group === undefined,
    );
    for (const material of covered.filter(({ entry }) => entry.group !== undefined || fillers.length > 1)) {
      const text = `${material.name} has no effect, since a later one has all its cells. Give each material its own group.`;
      log.warn(withPlace(text, material.placeOf() ?? {}));
    }
  },
};
