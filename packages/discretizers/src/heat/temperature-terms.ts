// The terms of heat that depend on the temperature. Each is a kernel, and linear terms that stand in for it.
import { withValues } from '@mor/functions/internal';
import { hasStep, isOfTemperature } from '@mor/surrogate/internal';
import { lazy } from '../fem/field.js';
import { diffusionForm, loadForm, massForm } from '../fem/forms.js';
import { NOT_NEGATIVE, POSITIVE, type Range } from '../fem/ranges.js';
import type { Value } from '../fem/values.js';
import type { Coefficient } from '../physics/coefficient.js';
import { mayVary, type StandIns, type Terms } from '../physics/terms.js';
import type { HeatBoundary, HeatMaterial, HeatProblem } from './problem.js';
import { trialTemperatures } from './trial-temperatures.js';

export const EMISSIVITY: Range = { low: 0, closed: true, high: 1 + Number.EPSILON, advice: 'It must be from 0 to 1' };

const ABOVE_ZERO: Range = { ...NOT_NEGATIVE, advice: 'Check absolute_zero against the unit of temperature' };

/** Adds those terms to a weak form. `whole` holds the problem. */
export class TemperatureTerms {
  /** Whether any has been added. */
  isUsed = false;
  private readonly problem: HeatProblem;
  private readonly trials: () => number[];

  constructor(private readonly whole: Terms) {
    this.problem = whole.given as HeatProblem;
    this.trials = lazy(() => trialTemperatures(this.problem, whole.entry.space));
  }

  /** Whether the value of a key depends on the temperature. */
  has({ given }: Terms, key: string, inner?: string): boolean {
    const value = (given as Record<string, unknown>)[key];
    return this.usesU(inner === undefined ? value : (value as Record<string, unknown> | undefined)?.[inner]);
  }

  /** Refuses `u` in the values that cannot have it. */
  checkOthers(terms: Terms): void {
    const { conductivity, angle, axes, temperature, power, convection, radiation } = terms.given as HeatMaterial &
      HeatBoundary;
    const refuse = (key: string, value: unknown, cure: string, name = key): void => {
      if ([value].flat(2).some((each) => this.usesU(each)))
        terms.refuse(`has u in its ${name}, which cannot depend on the temperature. ${cure}.`, key);
    };
    refuse(
      'conductivity',
      Array.isArray(conductivity) && conductivity,
      'Give one value for all directions, or remove u',
      'list of conductivities',
    );
    refuse('angle', angle, 'Remove u');
    refuse('axes', axes, 'Remove u');
    refuse('temperature', temperature, 'Remove u, or give a flux');
    refuse('power', power, 'Give a flux or a source instead');
    refuse('convection', convection?.ambient, 'Give a flux instead', 'ambient');
    refuse('radiation', radiation?.ambient, 'Give a flux instead', 'ambient');
  }

  conduction(cells: Terms, dimension: number): void {
    const conductivity = (cells.given as HeatMaterial).conductivity as string;
    if (mayVary({ given: conductivity }) && hasStep(conductivity))
      cells.refuse(
        'has a conductivity of u that may jump with the position, which would blur its flux. Give each part its own material.',
        'conductivity',
      );
    const standIn = this.frozen(cells, 'conductivity', conductivity, POSITIVE);
    this.kernel(cells, 'conduction', { conductivity }).bilinear(diffusionForm(dimension), standIn);
  }

  storage(cells: Terms): void {
    const capacity = (cells.given as HeatMaterial).capacity as string;
    const standIn = this.frozen(cells, 'capacity', capacity, POSITIVE);
    if (!this.problem.time) return cells.mass(massForm(), standIn);
    if (mayVary({ given: capacity }))
      cells.refuse(
        'has a capacity of both u and the position, which is not supported. Give each part its own material.',
        'capacity',
      );
    this.kernel(cells, 'enthalpy', { capacity, origin: this.trials()[0] }, true).mass(massForm(), standIn);
  }

  /** A source in cells, or a flux on facets. */
  source(terms: Terms, key: 'source' | 'flux'): void {
    const source = (terms.given as Record<string, string>)[key];
    const standIns = this.kernel(terms, 'source', { source });
    standIns.linear(loadForm(), this.frozen(terms, key, source));
    // One that falls as the temperature rises fixes its level, as convection does.
    const at = (u: number): string => `(${withValues(source, { u })})`;
    const falls = this.trials().map((u) => `maximum(0, ${at(u)} - ${at(u + 1)})`);
    standIns.bilinear(massForm(), terms.entry.standIn(key, key, source, [...falls, '0']));
  }

  convection(facets: Terms, around: Coefficient): void {
    const { h, ambient } = (facets.given as HeatBoundary).convection!;
    const film = this.frozen(facets, 'h', h as string, NOT_NEGATIVE, 'convection');
    exchange(this.kernel(facets, 'convection', { h, ambient }), film, around);
  }

  radiation(
    facets: Terms,
    given: { emissivity: Coefficient; ambient: Coefficient },
    constants: readonly (Coefficient | undefined)[],
  ): void {
    const { stefanBoltzmann: sigma, absoluteZero: zero, level = 0 } = this.problem;
    if (sigma === undefined || zero === undefined) {
      facets.refuse(
        'radiates, so the physics needs both stefan_boltzmann and absolute_zero. Give 5.670374e-8 for W and m, or ' +
          '5.670374e-14 for W and mm; and 0 for kelvin, or -273.15 for degrees Celsius.',
        'radiation',
      );
    }
    const { emissivity, ambient } = (facets.given as HeatBoundary).radiation!;
    const standIns = this.kernel(facets, 'radiation', { emissivity, ambient, sigma, zero });
    const text = (value: Value): string => `(${value as string})`;
    const hottest = Math.max(...this.trials());
    const perEmissivity = facets.entry.standIn('radiation', 'radiation', '', [
      `4 * ${text(sigma)} * abs(${hottest} - ${text(zero)}) ** 3`,
    ]);
    const epsilon = this.usesU(emissivity)
      ? this.frozen(facets, 'emissivity', emissivity, EMISSIVITY, 'radiation')
      : given.emissivity;
    const absolute = facets.entry.checked(
      'the absolute temperature of the ambient',
      `${text(ambient)} + ${level} - ${text(zero)}`,
      'radiation',
      ABOVE_ZERO,
    );
    exchange(standIns, epsilon.times(perEmissivity).checking([absolute, ...constants]), given.ambient);
  }

  private usesU(value: unknown): value is string {
    return isOfTemperature(value, this.whole.entry.space.parameters);
  }

  private frozen({ entry }: Terms, name: string, text: string, range?: Range, key = name): Coefficient {
    entry.checkFormula(name, text, key, 'u');
    const trials = this.trials();
    const advice = range && `${range.advice} at u = ${trials[0]}, which the job gives`;
    return entry.standIn(
      name,
      key,
      text,
      trials.map((u) => withValues(text, { u })),
      range && { ...range, advice: advice! },
    );
  }

  private kernel(terms: Terms, name: string, values: Record<string, Value>, isRate = false): StandIns {
    this.isUsed = true;
    return terms.nonlinear(name, { ...values, level: this.problem.level ?? 0 }, { isRate });
  }
}

function exchange(standIns: StandIns, film: Coefficient, ambient: Coefficient): void {
  standIns.bilinear(massForm(), film);
  standIns.linear(loadForm(), film.times(ambient));
}
