import type { Mu } from '@mor/functions';
import type { FieldName, Surrogate } from '@mor/surrogate';

/** Parameter values, one per dial. */
export type Setting = readonly number[];

/** One number that the user can vary: an entry of a parameter, or the time. */
export interface Dial {
  readonly label: string;
  readonly range: readonly [number, number];
  readonly logarithmic?: boolean | undefined;
  readonly initial: number;
  readonly unit?: string | undefined;
  /** The parameter that it belongs to. The time has none. */
  readonly parameter?: string | undefined;
}

/** What the picture can show: a field of the model, or where the mesh is too coarse. */
export type Shown = FieldName | 'mesh_error';

/** What the stage shows: a field, what the job puts on the mesh, or an output against a dial. */
export type Tab = 'field' | 'setup' | 'curve';

/** A plane normal to an axis, a fraction of the way through the undeformed body. What lies above it is cut away. */
export interface Cut {
  readonly axis: number;
  readonly fraction: number;
  /** Cuts away what lies below it instead. */
  readonly flipped: boolean;
}

/** What the user has chosen. */
export interface State {
  readonly setting: number[];
  tab: Tab;
  field: Shown;
  cut: Cut | undefined;
  /** Whether supports and loads are drawn on a field too. */
  symbols: boolean;
  warp: number;
  edges: boolean;
  colormap: string;
  /** Whether the scale covers the whole parameter range, and not only the current values. */
  fixedScale: boolean;
}

/** The dials of a model, in the flat order of its parameters, and then the time. */
export function dialsOf(model: Surrogate): Dial[] {
  const defaults = model.defaults();
  const dials = model.parameters.flatMap(({ name, range, logarithmic, size = 1, default: given, unit }): Dial[] => {
    const middle = [defaults[name]].flat()[0] as number;
    // The middle of a log scale has more digits than its box can show.
    const short = Number(middle.toPrecision(6));
    const initial = given === undefined && short > range[0] && short < range[1] ? short : middle;
    return Array.from({ length: size }, (_, i) => {
      return { label: size === 1 ? name : `${name}[${i}]`, range, logarithmic, initial, unit, parameter: name };
    });
  });
  const { times } = model.data;
  if (times) dials.push({ label: 'time', range: [times[0], times.at(-1)!], initial: times.at(-1)! });
  return dials;
}

/** The arguments that evaluate a model at a setting. */
export function argumentsAt(model: Surrogate, setting: Setting): [mu: Mu, options: { time: number | undefined }] {
  let at = 0;
  const mu = Object.fromEntries(model.parameters.map(({ name, size = 1 }) => [name, setting.slice(at, (at += size))]));
  return [mu, { time: setting.at(at) }];
}

/** The value a fraction of the way along a dial. */
export function valueAlong({ range: [low, high], logarithmic }: Omit<Dial, 'initial'>, fraction: number): number {
  const value = logarithmic ? low ** (1 - fraction) * high ** fraction : (1 - fraction) * low + fraction * high;
  return Math.min(high, Math.max(low, value));
}

/** Evenly spread values of a dial, from end to end. */
export function sweep(dial: Dial, count = 121): number[] {
  return Array.from({ length: count }, (_, i) => valueAlong(dial, i / (count - 1)));
}
