import { defineOutput, OPTIONAL_GROUP } from './output.js';

/** The mean of a field. */
export const mean = defineOutput({
  keys: {
    mean: { type: 'field', about: 'A field to average over the group, or over the whole mesh.' },
    group: OPTIONAL_GROUP,
  },
  example: '{ mean = "uy", group = "tip" }',
  saved: (name, { mean, group }) => ({ name, mean, group }),
});
