import { InputError } from '@mor/core';
import { ExpressionParameterFunctional, Parameters } from '@mor/functions';
import { compileEnclosure, compileUnchecked } from '@mor/functions/internal';
import type { KernelSites } from './kernel.js';

type Compiled = (flat: Float64Array) => number;

const OWN_NAMES = ['x', 'y', 'z', 'u'];

/** An expression of the variables, of the position of a site and of the temperature `u`. Its value may be NaN. */
export class SiteFunction {
  /** Whether it depends on the temperature, and whether on the position. */
  readonly ofTemperature: boolean;
  readonly ofPosition: boolean;
  private readonly functional: ExpressionParameterFunctional;
  private readonly scope: Parameters;
  private readonly flat: Float64Array;
  /** Where x, y, z and u lie in `flat`. A name that a parameter has taken lies in a spare entry. */
  private readonly places: readonly number[];
  private readonly used: readonly number[];
  private readonly points: Float64Array;
  private readonly compiled: Compiled;
  private readonly derivative: Compiled | undefined;
  private uniform = NaN;
  private isFresh = true;
  private enclosure: ReturnType<typeof compileEnclosure> | undefined;

  constructor(text: string | undefined, { variables, points }: Pick<KernelSites, 'variables' | 'points'>) {
    if (text === undefined) throw new InputError('A kernel lacks some of its data.');
    const own = OWN_NAMES.filter((name) => !variables.has(name));
    const scope = (this.scope = Parameters.merge(variables, Object.fromEntries(own.map((name) => [name, 1]))));
    const functional = (this.functional = new ExpressionParameterFunctional(text, scope));
    const uses = (name: string): boolean => own.includes(name) && functional.parameters.has(name);
    this.ofTemperature = uses('u');
    this.ofPosition = ['x', 'y', 'z'].some(uses);
    this.flat = new Float64Array(scope.dimension + 1);
    this.places = OWN_NAMES.map((name) => (own.includes(name) ? scope.offset(name) : scope.dimension));
    this.used = variables.names
      .filter((name) => functional.parameters.has(name))
      .flatMap((name) => Array.from({ length: variables.sizes[name] }, (_, i) => variables.offset(name) + i));
    this.points = points;
    this.compiled = compileUnchecked(functional, scope);
    this.derivative = this.ofTemperature
      ? compileUnchecked(functional.dMu('u') as typeof functional, scope)
      : undefined;
  }

  /** Takes the flat values of the variables. Returns whether any that it uses has changed. */
  update(variables: Float64Array): boolean {
    const { flat, used } = this;
    if (!this.isFresh && used.every((i) => flat[i] === variables[i])) return false;
    this.isFresh = false;
    for (const i of used) flat[i] = variables[i];
    if (!this.ofPosition && !this.ofTemperature) this.uniform = this.compiled(flat);
    return true;
  }

  value(site: number, u = 0): number {
    const { flat, places, points } = this;
    if (this.ofPosition) for (let k = 0; k < 3; k++) flat[places[k]] = points[3 * site + k];
    else if (!this.ofTemperature) return this.uniform;
    flat[places[3]] = u;
    return this.compiled(flat);
  }

  /** The derivative by u where `value` was last taken. At a cusp, as |u|^¼ has, it is 0. */
  slope(): number {
    const slope = this.derivative?.(this.flat) ?? 0;
    return Number.isFinite(slope) ? slope : 0;
  }

  /** No value at temperatures in this interval lies outside the result. */
  bounds(interval: readonly [number, number]): readonly [number, number] {
    return (this.enclosure ??= compileEnclosure(this.functional, this.scope, this.places[3]))(this.flat, interval);
  }
}
