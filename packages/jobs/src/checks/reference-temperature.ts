import { extremes, givenTemperatures } from '../accuracy/given-temperatures.js';
import { short } from '../describe.js';
import { heatHalf } from '../physics/heat-half.js';
import type { FullProblem } from '../problem.js';
import type { Check } from './check.js';
import { probesOf } from './probes.js';

/** Temperatures that never fall below this are in kelvin, or far from any at which a part is put together. */
const ABSOLUTE = 200;

/** A reference temperature that nothing uses, and absolute temperatures that have none. */
export const referenceTemperature: Check = {
  problem(problem, { toml }, log) {
    const { physics } = problem;
    if (physics?.kind !== 'elasticity') return;
    const key = ['physics', 'reference_temperature'];
    const expands = physics.materials.some(({ expansion }) => expansion !== undefined);
    if (toml.value(...key) !== undefined) {
      const text =
        'reference_temperature has no effect, since no material has an expansion and a temperature. Give both, or remove it.';
      if (!expands) log.warn(toml.message(key, text));
      return;
    }
    const lowest = expands ? lowestTemperature(problem) : 0;
    if (lowest < ABSOLUTE || lowest === Infinity) return;
    const text =
      `the thermal strain is counted from 0, since reference_temperature is not given, but no given temperature is below ${short(lowest)}. ` +
      'Give the temperature at which the body has no strain, such as 293.15 in kelvin, or 0 if that is meant.';
    log.warn(toml.message(['physics'], text));
  },
};

function lowestTemperature(problem: FullProblem): number {
  const probes = probesOf(problem.space);
  const heat = heatHalf(problem);
  if (heat) return Math.min(...probes.map(givenTemperatures(heat)).map(([low]) => low));
  const lows = (problem.statement?.weakForm.linear ?? []).flatMap(({ data, region, form }) => {
    const temperature = data.values.find(({ key }) => key === 'temperature');
    if (!temperature) return [];
    const points = region.points(form);
    const datum = temperature.datumAt(points);
    return probes.map((mu) => extremes([datum.evaluate(points, mu)])[0]);
  });
  return Math.min(...lows);
}
