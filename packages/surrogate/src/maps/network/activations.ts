/** The functions that a feed-forward network can apply between its layers. */
export const ACTIVATIONS = ['tanh', 'sigmoid', 'relu', 'elu', 'softplus'] as const;

/** The name of an activation function. */
export type Activation = (typeof ACTIVATIONS)[number];

/** Beyond this, tanh rounds to 1. */
const SATURATION = 20;
const KNOTS_PER_UNIT = 32;
const MIDDLE_KNOT = SATURATION * KNOTS_PER_UNIT;
let knots: Float64Array | undefined;

/** Applies an activation function to the entries from `start` up to `end`, in place. */
export function activate(activation: Activation, values: Float64Array, start = 0, end = values.length): void {
  switch (activation) {
    case 'tanh':
      return scaledTanh(values, start, end, 1, 0);
    case 'sigmoid':
      return scaledTanh(values, start, end, 0.5, 0.5);
    case 'relu':
      for (let i = start; i < end; i++) values[i] = Math.max(values[i], 0);
      return;
    case 'elu':
      for (let i = start; i < end; i++) if (values[i] < 0) values[i] = Math.expm1(values[i]);
      return;
    case 'softplus':
      for (let i = start; i < end; i++) values[i] = Math.max(values[i], 0) + Math.log1p(Math.exp(-Math.abs(values[i])));
  }
}

/** shift + scale tanh(scale x), by the addition theorem from the nearest knot: as exact as `Math.tanh`, and faster. */
function scaledTanh(values: Float64Array, start: number, end: number, scale: number, shift: number): void {
  const table = (knots ??= new Float64Array(2 * MIDDLE_KNOT + 1).map((_, k) =>
    Math.tanh(k / KNOTS_PER_UNIT - SATURATION),
  ));
  for (let i = start; i < end; i++) {
    const x = scale * values[i];
    if (!(Math.abs(x) < SATURATION)) {
      values[i] = shift + scale * Math.sign(x);
      continue;
    }
    const knot = (x * KNOTS_PER_UNIT + (MIDDLE_KNOT + 0.5)) | 0;
    const rest = x - (knot - MIDDLE_KNOT) / KNOTS_PER_UNIT;
    const square = rest * rest;
    const small = rest + rest * square * (-1 / 3 + square * (2 / 15 - (17 / 315) * square));
    values[i] = shift + (scale * (table[knot] + small)) / (1 + table[knot] * small);
  }
}
