import { defineOutput, OPTIONAL_GROUP } from './output.js';

/** The integral of a field, or a length, an area or a volume. */
export const integral = defineOutput({
  keys: {
    integral: { type: 'integrand', about: 'A field, or "1", to integrate over the group or the whole mesh.' },
    group: OPTIONAL_GROUP,
  },
  example: '{ integral = "1" }',
  saved: (name, { integral, group }) => ({ name, integral: integral === 1 ? '1' : integral, group }),
});
