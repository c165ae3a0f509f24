import { ExpressionParameterFunctional } from '@mor/functions';
import { defineOutput } from './output.js';

/** A field at a point. */
export const value = defineOutput({
  keys: {
    value: { type: 'field', about: 'A field to take at the point "at".' },
    at: { type: 'point', about: 'The coordinates of the point: numbers, or expressions of the parameters.' },
  },
  example: '{ value = "uy", at = [x, y] }',
  saved(name, { value, at }, { statement, space }) {
    const { parameters } = statement?.space ?? space;
    // A point that does not move is found once, and old releases can read it.
    const folded = (text: string): number | string => {
      const coordinate = new ExpressionParameterFunctional(text, parameters);
      return coordinate.parameters.dimension > 0 ? text : coordinate.evaluate();
    };
    return { name, value, at: at.map((x) => (typeof x === 'string' ? folded(x) : x)) };
  },
});
