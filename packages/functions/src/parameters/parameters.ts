import { InputError } from '@mor/core';
import { ParameterSpace, type Ranges, type SpaceOptions } from './space.js';
import { checkNames, entriesOf, entryName, type Mu } from './values.js';

/** Parameters, or the sizes that declare them. */
export type ParametersLike = Parameters | Readonly<Record<string, number>>;

/** The most numbers that one parameter may hold. */
const MAX_SIZE = 100_000;

/** The names and sizes of the parameters that something depends on. */
export class Parameters {
  readonly sizes: Readonly<Record<string, number>>;
  /** In order of declaration, which is also the order of flat values. */
  readonly names: readonly string[];
  /** The count of numbers in all parameters together. */
  readonly dimension: number;
  private readonly counts: readonly number[];

  constructor(sizes: ParametersLike = {}) {
    this.sizes = Object.freeze({ ...(sizes instanceof Parameters ? sizes.sizes : sizes) });
    this.names = Object.keys(this.sizes);
    this.counts = Object.values(this.sizes);
    for (const [name, size] of Object.entries(this.sizes)) {
      if (Number.isInteger(size) && size >= 1 && size <= MAX_SIZE) continue;
      throw new InputError(
        `The size of parameter "${name}" must be a whole number from 1 to ${MAX_SIZE}, not ${JSON.stringify(size)}.`,
      );
    }
    this.dimension = this.counts.reduce((sum, size) => sum + size, 0);
  }

  /** The union, in order of first appearance. A name must have the same size everywhere. */
  static merge(...parts: readonly (ParametersLike | undefined)[]): Parameters {
    const sizes = new Map<string, number>();
    for (const part of parts) {
      for (const [name, size] of Object.entries(part instanceof Parameters ? part.sizes : (part ?? {}))) {
        const earlier = sizes.get(name) ?? size;
        if (earlier !== size) {
          throw new InputError(
            `Parameter "${name}" has size ${earlier} in one place and ${size} in another. Make them agree, or rename one.`,
          );
        }
        sizes.set(name, size);
      }
    }
    return new Parameters(Object.fromEntries(sizes));
  }

  has(name: string): boolean {
    return Object.hasOwn(this.sizes, name);
  }

  without(...names: readonly string[]): Parameters {
    return new Parameters(Object.fromEntries(Object.entries(this.sizes).filter(([name]) => !names.includes(name))));
  }

  /** Where a parameter starts among the flat values. */
  offset(name: string): number {
    checkNames([name], this.names);
    return this.counts.slice(0, this.names.indexOf(name)).reduce((sum, size) => sum + size, 0);
  }

  /** Refuses a parameter, or an entry of one, that does not exist. */
  checkEntry(name: string, index: number): void {
    checkNames([name], this.names);
    const size = this.sizes[name];
    if (Number.isInteger(index) && index >= 0 && index < size) return;
    throw new InputError(`Parameter "${name}" has the entries 0 to ${size - 1}, and no entry ${index}.`);
  }

  /** Refuses values that are unknown, missing, of the wrong size or not finite. */
  check(mu: Mu = {}): void {
    if (typeof mu !== 'object' || mu === null || Array.isArray(mu) || ArrayBuffer.isView(mu)) {
      throw new InputError(`Parameter values go by name, as in { ${this.names[0] ?? 'name'}: … }.`);
    }
    checkNames(Object.keys(mu), this.names);
    for (let k = 0; k < this.names.length; k++) entriesOf(mu, this.names[k], this.counts[k]);
  }

  /** The real values of these parameters, one after another. Other names in `mu` are ignored. */
  flatten(mu?: Mu, out: Float64Array = new Float64Array(this.dimension)): Float64Array {
    const { names, counts } = this;
    for (let k = 0, at = 0; k < names.length; k++) {
      const value = mu?.[names[k]];
      if (counts[k] === 1 && typeof value === 'number' && Number.isFinite(value)) {
        out[at++] = value;
        continue;
      }
      const entries = entriesOf(mu, names[k], counts[k]);
      for (let i = 0; i < entries.length; i++) {
        const entry = entries[i];
        if (typeof entry !== 'number' && entry.im !== 0) {
          throw new InputError(
            `Parameter "${entryName(names[k], i, counts[k])}" is complex where a real number is needed. Use the method whose name ends in "Complex".`,
          );
        }
        out[at++] = typeof entry === 'number' ? entry : entry.re;
      }
    }
    return out;
  }

  /** The inverse of `flatten`. A parameter of size 1 becomes a number. */
  unflatten(values: ArrayLike<number>): Mu {
    if (values.length !== this.dimension) {
      throw new InputError(`Expected ${this.dimension} values for ${this.toString()}, but got ${values.length}.`);
    }
    let at = 0;
    const take = (size: number): number | number[] =>
      size === 1 ? values[at++] : Array.from({ length: size }, () => values[at++]);
    return Object.fromEntries(this.names.map((name, k) => [name, take(this.counts[k])]));
  }

  /** The part of `mu` that these parameters name. */
  pick(mu: Mu = {}): Mu {
    this.names.forEach((name, k) => entriesOf(mu, name, this.counts[k]));
    return Object.fromEntries(this.names.map((name) => [name, mu[name]]));
  }

  space(ranges: Ranges, options?: SpaceOptions): ParameterSpace {
    return new ParameterSpace(this, ranges, options);
  }

  toString(): string {
    return `{${this.names.map((name, k) => `${name}: ${this.counts[k]}`).join(', ')}}`;
  }
}

/** Words for a message: `E = 3, v = [1, 2]`. */
export function describeValues(parameters: Parameters, mu: Mu = {}): string {
  const show = (name: string): string => {
    const entries = Array.from(entriesOf(mu, name, parameters.sizes[name]), (entry) =>
      typeof entry === 'number' ? entry : `${entry.re}${entry.im < 0 ? '' : '+'}${entry.im}i`,
    );
    return `${name} = ${entries.length === 1 ? entries[0] : `[${entries.join(', ')}]`}`;
  };
  return parameters.names.map(show).join(', ');
}
