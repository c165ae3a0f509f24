import { InputError } from '@mor/core';

/** A place in the manifest. Each method returns the value there as one type, or throws an error that names the place. */
export class JsonReader {
  constructor(
    private readonly value: unknown,
    private readonly path = '',
  ) {}

  /** The property of an object. It need not exist. */
  get(key: string): JsonReader {
    const { value } = this;
    if (typeof value !== 'object' || value === null || Array.isArray(value)) this.expected('an object');
    const property = Object.hasOwn(value, key) ? (value as Record<string, unknown>)[key] : undefined;
    return new JsonReader(property, this.path ? `${this.path}.${key}` : key);
  }

  /** The names of an object's properties. */
  keys(): string[] {
    const { value } = this;
    if (typeof value !== 'object' || value === null || Array.isArray(value)) this.expected('an object');
    return Object.keys(value);
  }

  /** This place if it holds a value: `settings.get('key').optional()?.number()`. */
  optional(): JsonReader | undefined {
    return this.value === undefined || this.value === null ? undefined : this;
  }

  /** The entries of a list, of the given length if there is one. */
  items(length?: number): JsonReader[] {
    const { value } = this;
    if (!Array.isArray(value) || (length !== undefined && value.length !== length)) {
      this.expected(length === undefined ? 'a list' : `a list of ${length}`);
    }
    return value.map((item, i) => new JsonReader(item, `${this.path}[${i}]`));
  }

  isList(): boolean {
    return Array.isArray(this.value);
  }

  /** A finite number. */
  number(): number {
    return typeof this.value === 'number' && Number.isFinite(this.value) ? this.value : this.expected('a number');
  }

  /** A whole number from `low` to `high`. */
  integer(low = 0, high = 2 ** 31 - 1): number {
    const { value } = this;
    if (typeof value === 'number' && Number.isInteger(value) && value >= low && value <= high) return value;
    return this.expected(`a whole number from ${low} to ${high}`);
  }

  text(): string {
    return typeof this.value === 'string' ? this.value : this.expected('a string');
  }

  boolean(): boolean {
    return typeof this.value === 'boolean' ? this.value : this.expected('true or false');
  }

  numberOrText(): number | string {
    return typeof this.value === 'string' ? this.value : this.number();
  }

  /** The name or the tag of a group. */
  nameOrTag(): string | number {
    return typeof this.value === 'number' ? this.integer(-(2 ** 31)) : this.text();
  }

  /** One of some strings. */
  oneOf<T extends string>(choices: readonly T[]): T {
    return choices.find((choice) => choice === this.value) ?? this.expected(`one of "${choices.join('", "')}"`);
  }

  /** Throws the error for a value that is not `what`. */
  expected(what: string): never {
    throw new InputError(
      `In manifest.json, ${this.path || 'the top level'} must be ${what}, but is ${this.describe()}.`,
    );
  }

  private describe(): string {
    const { value } = this;
    if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
    if (typeof value === 'number' || typeof value === 'boolean') return String(value);
    if (Array.isArray(value)) return `a list of ${value.length}`;
    return value === undefined ? 'missing' : value === null ? 'null' : 'an object';
  }
}
