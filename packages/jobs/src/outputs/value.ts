import { defineOutput } from './output.js';

/** A field at a point. */
export const value = defineOutput({
  keys: {
    value: { type: 'field', about: 'A field to take at the point "at".' },
    at: { type: 'point', about: 'The coordinates of the point.' },
  },
  example: '{ value = "uy", at = [x, y] }',
  saved: (name, { value, at }) => ({ name, value, at }),
});
