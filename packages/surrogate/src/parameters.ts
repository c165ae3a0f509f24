import { didYouMean, InputError } from '@mor/core';
import { type Mu, Parameters } from '@mor/functions';
import type { SurrogateParameter } from './data.js';
import { MAX_PARAMETER_VALUES } from './limits.js';
import { inRange } from './numbers.js';

interface Slot {
  readonly parameter: SurrogateParameter;
  readonly offset: number;
  readonly size: number;
  readonly low: number;
  readonly high: number;
  /** The name under which the current call gave it. */
  givenAs: string | undefined;
}

/** Checks named parameter values and lays them out flat, without allocating. */
export class ParameterReader {
  /** The parameters under their own names, as expressions use them. */
  readonly parameters: Parameters;
  private readonly slots: Slot[] = [];
  private readonly byName = new Map<string, Slot>();

  constructor(readonly list: readonly SurrogateParameter[]) {
    let offset = 0;
    for (const parameter of list) {
      checkParameter(parameter);
      const { name, aliases = [], size = 1, range } = parameter;
      const slot = { parameter, offset, size, low: range[0], high: range[1], givenAs: undefined };
      for (const key of new Set([name, ...aliases])) {
        if (this.byName.has(key)) throw new InputError(`Two parameters answer to "${key}". Rename one.`);
        this.byName.set(key, slot);
      }
      this.slots.push(slot);
      offset += size;
    }
    if (offset > MAX_PARAMETER_VALUES) {
      throw new InputError(`The model has ${offset} parameter values; the limit is ${MAX_PARAMETER_VALUES}.`);
    }
    this.parameters = new Parameters(Object.fromEntries(list.map(({ name, size = 1 }) => [name, size])));
  }

  /** Each parameter at its default. */
  defaults(): Mu {
    return Object.fromEntries(
      this.slots.map(({ parameter, size, low, high }) => {
        const value = parameter.default ?? valueAt(parameter, 0.5);
        const inside = Math.min(high, Math.max(low, value));
        return [parameter.name, size === 1 ? inside : new Array<number>(size).fill(inside)];
      }),
    );
  }

  /** Writes the values to `out`, in the order of the parameters. */
  read(mu: Mu, extrapolate: boolean, out: Float64Array): void {
    const { slots } = this;
    for (const slot of slots) slot.givenAs = undefined;
    for (const name in mu) {
      const slot = this.byName.get(name);
      if (!slot) {
        throw new InputError(`Unknown parameter "${name}". ${this.describe()}${didYouMean(name, this.byName.keys())}`);
      }
      if (slot.givenAs !== undefined) {
        throw new InputError(
          `Parameter "${slot.parameter.name}" is given twice, as "${slot.givenAs}" and as "${name}". Keep one.`,
        );
      }
      slot.givenAs = name;
      const value: unknown = mu[name];
      if (typeof value === 'number' && slot.size === 1) out[slot.offset] = checked(slot, 0, value, extrapolate);
      else {
        const entries = entriesOf(slot, value);
        for (let i = 0; i < slot.size; i++) out[slot.offset + i] = checked(slot, i, entries[i], extrapolate);
      }
    }
    for (const { givenAs, parameter, low, high } of slots) {
      if (givenAs === undefined) {
        throw new InputError(`Parameter "${parameter.name}" is missing. Give it a value in [${low}, ${high}].`);
      }
    }
  }

  private describe(): string {
    const names = this.slots.map(({ parameter: { name, aliases = [] } }) => {
      const others = aliases.filter((alias) => alias !== name);
      return others.length > 0 ? `"${name}" (or "${others.join('", "')}")` : `"${name}"`;
    });
    return names.length > 0 ? `The model's parameters are ${names.join(', ')}.` : 'The model has no parameters.';
  }
}

/** The value a fraction of the way through a parameter's range, on its scale. */
export function valueAt({ range: [low, high], logarithmic }: SurrogateParameter, fraction: number): number {
  return logarithmic ? low ** (1 - fraction) * high ** fraction : (1 - fraction) * low + fraction * high;
}

/** The inverse of `valueAt`. A range of one value gives 0. */
export function fractionAt({ range: [low, high], logarithmic }: SurrogateParameter, value: number): number {
  if (low === high) return 0;
  return logarithmic ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
}

/** The parameter of each entry of the flat values. */
export function entryParameters(parameters: readonly SurrogateParameter[]): SurrogateParameter[] {
  return parameters.flatMap((parameter) => new Array<SurrogateParameter>(parameter.size ?? 1).fill(parameter));
}

function entriesOf({ givenAs, size }: Slot, value: unknown): ArrayLike<unknown> {
  const entries = typeof value === 'object' && value && 'length' in value ? (value as ArrayLike<unknown>) : [value];
  if (entries.length !== size) {
    const wanted = size === 1 ? 'one value' : `${size} values`;
    throw new InputError(`Parameter "${givenAs}" takes ${wanted}, not ${entries.length}.`);
  }
  return entries;
}

function checked(slot: Slot, index: number, value: unknown, extrapolate: boolean): number {
  const finite = typeof value === 'number' && Number.isFinite(value);
  if (finite && (extrapolate || inRange(value, slot.low, slot.high))) return value;
  const label = slot.size === 1 ? slot.givenAs : `${slot.givenAs}[${index}]`;
  if (!finite) {
    const given = typeof value === 'number' || typeof value === 'bigint' ? String(value) : JSON.stringify(value);
    throw new InputError(`Parameter "${label}" must be a finite real number, not ${given}.`);
  }
  throw new InputError(
    `${label} = ${value} is outside the trained range [${slot.low}, ${slot.high}]. ` +
      'Train on a wider range, or ask to extrapolate.',
  );
}

function checkParameter({ name, range, size = 1, logarithmic, default: value }: SurrogateParameter): void {
  const [low, high] = range;
  if (!Number.isInteger(size) || size < 1) {
    throw new InputError(`The size of parameter "${name}" must be a positive whole number, not ${size}.`);
  }
  if (!(Number.isFinite(high - low) && low <= high)) {
    throw new InputError(`The range of parameter "${name}" must be [low, high] and finite, not [${low}, ${high}].`);
  }
  if (logarithmic && low <= 0) {
    throw new InputError(`Parameter "${name}" is logarithmic, so its range must be positive, not [${low}, ${high}].`);
  }
  if (value !== undefined && !inRange(value, low, high)) {
    throw new InputError(`The default of parameter "${name}", ${value}, is outside its range [${low}, ${high}].`);
  }
}
