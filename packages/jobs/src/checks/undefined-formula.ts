import { FORMULA_CURE } from '@mor/surrogate/internal';
import { where } from '../accuracy/scales.js';
import { describeMu } from '../describe.js';
import type { Check } from './check.js';

/** A formula that divides by zero somewhere in the ranges, as a margin does where there is no load. */
export const undefinedFormula: Check = {
  result({ surrogate, extremes }, { toml }, log) {
    const { outputs = [], times } = surrogate.data;
    if (!outputs.some((output) => 'formula' in output)) return;
    const moments = times ? [times[0], times.at(-1)] : [undefined];
    const found = new Set<string>();
    for (const mu of [surrogate.defaults(), ...extremes]) {
      for (const time of moments) {
        const [values] = where(() => surrogate.outputValues(mu, { time }));
        surrogate.outputNames.forEach((name, q) => {
          if (!values || Number.isFinite(values[q]) || found.has(name)) return;
          found.add(name);
          const at = describeMu(time === undefined ? mu : { ...mu, t: time });
          const text = `"${name}" has no finite value${at && ` at ${at}`}, so eval refuses to give outputs there. ${FORMULA_CURE}`;
          log.warn(toml.message(['outputs', name], text));
        });
      }
    }
  },
};
