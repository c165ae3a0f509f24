import { DEFAULT_TOLERANCE } from '../methods/method.js';
import type { Check } from './check.js';

/** Data that could not be split exactly, and whose interpolation may spoil the tolerance. */
export const interpolatedData: Check = {
  problem({ interpolated }, { goal: { tolerance = DEFAULT_TOLERANCE } }, log) {
    for (const { what, terms, error } of interpolated) {
      const text = `${what} is not separable, so it is interpolated empirically: ${terms} terms, error ${error.toExponential(1)}.`;
      if (error <= tolerance) log.note(text);
      else log.warn(`${text} A jump that moves interpolates badly: smooth it, as with tanh.`);
    }
  },
};
