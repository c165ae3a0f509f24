import { defineOutput } from './output.js';

/** An expression of other outputs. */
export const formula = defineOutput({
  keys: { formula: { type: 'expression', about: 'An expression of other outputs, the parameters and the constants.' } },
  example: '{ formula = "235 / peak" }',
  saved: (name, { formula }) => ({ name, formula }),
});
