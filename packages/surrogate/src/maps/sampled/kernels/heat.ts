// The terms of heat conduction that depend on the temperature. In their expressions, u is the unknown plus `level`.
// A `section` multiplies each: a thickness, or the ring 2πx.
import { InputError } from '@mor/core';
import { EnthalpyTable } from './enthalpy-table.js';
import type { Kernel, KernelMaker, KernelSites, KernelSpec } from './kernel.js';
import { SiteFunction } from './site-function.js';

/** k(u) ∇u · ∇v. */
export const conductionKernel: KernelMaker = (data, sites) => {
  const { conductivity: k, section, level, update } = read(data, sites, ['conductivity']);
  const d = sites.dimension;
  return {
    reads: 'both',
    symmetric: false,
    update,
    evaluate(site, state, flux, tangent) {
      const size = section.value(site);
      const value = k.value(site, state[0] + level);
      if (!(value > 0 && value < Infinity)) return false;
      flux[0] = 0;
      for (let i = 1; i <= d; i++) flux[i] = size * value * state[i];
      if (!tangent) return true;
      const slope = size * k.slope();
      for (let i = 0; i <= d; i++) {
        tangent[i * (d + 1)] = i === 0 ? 0 : slope * state[i];
        for (let j = 1; j <= d; j++) tangent[i * (d + 1) + j] = i === j ? size * value : 0;
      }
      return true;
    },
    fault: (_site, [u]) => leaves('conductivity', 'is not positive', u + level),
  };
};

/** −s(u) v, in cells or on facets. */
export const sourceKernel: KernelMaker = (data, sites) => {
  const { source, section, level, update } = read(data, sites, ['source']);
  return {
    ...OF_VALUE,
    update,
    evaluate(site, state, flux, tangent) {
      const size = section.value(site);
      flux[0] = -size * source.value(site, state[0] + level);
      if (tangent) tangent[0] = -size * source.slope();
      return Number.isFinite(flux[0]);
    },
    fault: (_site, [u]) => leaves('formula', 'has no finite value', u + level),
  };
};

/** h(u) (u − ambient) v. The ambient temperature is lower by `level`, as the unknown is. */
export const convectionKernel: KernelMaker = (data, sites) => {
  const { h, ambient, section, level, update } = read(data, sites, ['h', 'ambient']);
  return {
    ...OF_VALUE,
    update,
    evaluate(site, state, flux, tangent) {
      const size = section.value(site);
      const excess = state[0] - ambient.value(site);
      const film = h.value(site, state[0] + level);
      flux[0] = size * film * excess;
      if (tangent) tangent[0] = size * (film + h.slope() * excess);
      return film >= 0 && Number.isFinite(flux[0]);
    },
    fault: (_site, [u]) => leaves('h', 'is negative or undefined', u + level),
  };
};

/** ε(u) σ (T⁴ − Tₐ⁴) v, with the temperatures T above `zero`. The ambient is as in convection. */
export const radiationKernel: KernelMaker = (data, sites) => {
  const keys = ['emissivity', 'ambient', 'sigma', 'zero'] as const;
  const { emissivity, ambient, sigma, zero, section, level, update } = read(data, sites, keys);
  return {
    ...OF_VALUE,
    update,
    evaluate(site, state, flux, tangent) {
      const size = section.value(site) * sigma.value(site);
      const shift = level - zero.value(site);
      const around = ambient.value(site);
      const T = state[0] + shift;
      const Ta = around + shift;
      // In this form, a small difference keeps its digits.
      const emitted = (state[0] - around) * (T + Ta) * (T * T + Ta * Ta);
      const epsilon = emissivity.value(site, state[0] + level);
      flux[0] = size * epsilon * emitted;
      if (tangent) tangent[0] = size * (4 * epsilon * T * T * T + emissivity.slope() * emitted);
      return T >= 0 && epsilon >= 0 && epsilon <= 1 && Number.isFinite(flux[0]);
    },
    fault: (site, [u]) =>
      u + level < zero.value(site) ? BELOW_ZERO : leaves('emissivity', 'is outside 0 to 1', u + level),
  };
};

/** v ∫ c du from the temperature `origin`. Its rate is the stored power, so steps of any length conserve energy. */
export const enthalpyKernel: KernelMaker = (data, sites) => {
  const { capacity, section, level, update } = read(data, sites, ['capacity']);
  const origin = numberOf(data.origin);
  if (capacity.ofPosition) throw new InputError('The capacity of the kernel "enthalpy" cannot depend on the position.');
  let table: EnthalpyTable;
  return {
    ...OF_VALUE,
    update(values) {
      if (capacity.update(values)) table = new EnthalpyTable(capacity, origin);
      update(values);
    },
    evaluate(site, state, flux, tangent) {
      const size = section.value(site);
      flux[0] = size * table.at(state[0] + level);
      if (tangent) tangent[0] = size * table.capacity;
      return Number.isFinite(flux[0]);
    },
    fault: (_site, [u]) => leaves('capacity', 'stops being positive and finite', table.limitTowards(u + level)),
  };
};

/** The fault of a temperature that no body can have. */
export const BELOW_ZERO =
  'the temperature falls below absolute zero. Check the signs of the loads, and absolute_zero against the unit of temperature';

const OF_VALUE = { reads: 'value', symmetric: true } as const;

function read<Key extends string>(
  data: KernelSpec['data'],
  sites: KernelSites,
  keys: readonly Key[],
): Record<Key | 'section', SiteFunction> & Pick<Kernel, 'update'> & { level: number } {
  const functions = keys.map((key) => new SiteFunction(data[key], sites));
  const section = new SiteFunction(data.section ?? '1', sites);
  const all = [section, ...functions];
  return {
    ...(Object.fromEntries(keys.map((key, k) => [key, functions[k]])) as Record<Key, SiteFunction>),
    section,
    level: numberOf(data.level ?? '0'),
    update: (values) => all.forEach((each) => each.update(values)),
  };
}

function numberOf(text: string | undefined): number {
  if (Number.isFinite(Number(text))) return Number(text);
  throw new InputError(`A kernel of heat needs a number where it has "${text}".`);
}

function leaves(what: string, how: string, u: number): string {
  return `the ${what} ${how} at u = ${Number(u.toPrecision(4))}. Make it hold at such temperatures, as with clip() or abs(), or lower the loads`;
}
