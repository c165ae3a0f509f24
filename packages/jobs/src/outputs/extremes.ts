import { defineOutput, OPTIONAL_GROUP } from './output.js';

/** The highest nodal value of a field. */
export const max = defineOutput({
  keys: {
    max: { type: 'field', about: 'A field whose highest value in the group, or in the whole mesh, is wanted.' },
    group: OPTIONAL_GROUP,
  },
  example: '{ max = "von_mises" }',
  saved: (name, { max, group }) => ({ name, max, group }),
});

/** The lowest nodal value of a field. */
export const min = defineOutput({
  keys: {
    min: { type: 'field', about: 'A field whose lowest value in the group, or in the whole mesh, is wanted.' },
    group: OPTIONAL_GROUP,
  },
  example: '{ min = "uy" }',
  saved: (name, { min, group }) => ({ name, min, group }),
});
