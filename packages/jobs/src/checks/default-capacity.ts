import { diffusionRate } from '@mor/discretizers/internal';
import type { Check } from './check.js';
import { aboutTerm } from './terms.js';

/** A body that settles so many times over within one step has no course in time to show. */
const SETTLINGS_PER_STEP = 100;

/** A transient job in real units that leaves its capacity at the default, which suits only a problem without units. */
export const defaultCapacity: Check = {
  problem({ statement, model: { times } }, _study, log) {
    const term = statement?.weakForm.mass.find(({ data }) => data.values.some(({ given }) => given === undefined));
    if (!statement || !times || !term) return;
    const rate = diffusionRate({ ...statement.weakForm, mass: [term] }, statement.space.center());
    if (rate * (times[1] - times[0]) < SETTLINGS_PER_STEP) return;
    const text =
      `is not given, and with its default the body settles in a time of about ${(1 / rate).toPrecision(1)}, far within one step. ` +
      'Give it: for heat it is density times specific heat, such as 3.6e6 for steel in SI units.';
    log.warn(aboutTerm(term, text));
  },
};
