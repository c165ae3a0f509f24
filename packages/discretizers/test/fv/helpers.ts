import { ExpressionFunction } from '@mor/functions';

/** A function of x, y and z. */
export const ofX = (text, dimDomain = 2, parameters = {}) =>
  new ExpressionFunction(text, { dimDomain, coordinates: ['x', 'y', 'z'].slice(0, dimDomain), parameters });

/** A function of the unknown. */
export const ofU = (text, parameters = {}) =>
  new ExpressionFunction(text, { dimDomain: 1, coordinates: ['u'], parameters });

export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

export const distance = (a, b) => (a.length === b.length ? largest(a.map((value, i) => value - b[i])) : Infinity);

export function integral(mesh, values) {
  return mesh.cellMeasures().reduce((sum, volume, cell) => sum + volume * values[cell], 0);
}
