import { checkKeys, InputError, type Place } from '@mor/core';
import { ConstantFunction, DataFunction, ExpressionFunction, Parameters, type ParameterSpace } from '@mor/functions';
import type { Mesh } from '@mor/mesh';
import { constantField, lazy } from '../fem/field.js';
import { independentTerms } from '../fem/independent-terms.js';
import { subspace } from '../fem/interpolation.js';
import { type Entry, type Group, inEntry } from '../fem/groups.js';
import { checkRange, type Range } from '../fem/ranges.js';
import { type Datum, datumOf } from '../fem/sampling.js';
import type { Value } from '../fem/values.js';
import { Coefficient, coefficientOf, sampledOnce } from './coefficient.js';
import type { Formula } from './formula.js';
import type { Coefficients, Key, Keys } from './keys.js';
import type { Condition } from './material-axes.js';

const COORDINATES = ['x', 'y', 'z'];

/** What gives a formula a jump or a kink. */
const PIECEWISE = /[<>%=]|\/\/|\b(?:if|where|abs|sign|floor|ceil|round|trunc|mod|heaviside|clip|min|max)/;

/** The entries of a coefficient that follows from given values, and what must hold for it to be admissible. */
export interface Derivation {
  readonly entries: readonly Formula[];
  readonly conditions: readonly Condition[];
}

type ValueRule = Pick<Key & { type: 'value' }, 'range' | 'default'>;
type Table = Readonly<Record<string, unknown>>;

/** Turns the values of one entry of a problem into coefficients. Its errors name the entry. */
export class EntryReader {
  /** The entry as messages name it, such as `material "steel"`. */
  readonly name: string;

  constructor(
    private readonly mesh: Mesh,
    readonly space: ParameterSpace,
    readonly kind: 'material' | 'boundary' | 'time' | 'body',
    readonly entry: Entry & { readonly group?: Group | undefined },
  ) {
    this.name = entry.group === undefined ? `the ${kind}` : `${kind} ${JSON.stringify(entry.group)}`;
  }

  /** Throws an error about the entry. `problem` continues a sentence that starts with its name. */
  refuse(problem: string, key?: string): never {
    throw new InputError(`${this.name} ${problem}`, this.placeOf(key));
  }

  /** Where a key is written or, if that is not known, the entry. */
  placeOf(key?: string): Place | undefined {
    return (key === undefined ? undefined : this.entry.keyPlaces?.[key]) ?? this.entry.place;
  }

  /** Refuses keys other than these. */
  checkKeys(known: readonly string[]): void {
    const { keyPlaces, ...stated } = this.entry;
    inEntry(this.entry, '', () => checkKeys(this.name, 'key', keyPlaces ? stated : this.entry, [...known, 'place']));
  }

  /** All values of a material or a boundary. */
  coefficients<K extends Keys>(keys: K): Coefficients<K> {
    this.checkKeys(['group', ...Object.keys(keys)]);
    return this.table(keys, this.entry as Table) as Coefficients<K>;
  }

  /** A value that must be there. `name` is what messages call it, and `key` where the entry has it. */
  datum(name: string, value: Value | undefined, key = name): Datum {
    if (value === undefined) this.refuseMissing(name, key);
    const what = `${name} of ${this.name}`;
    const at = { place: this.placeOf(key) };
    return datumOf(this.parse(what, value, at), what, at);
  }

  /** A value that is the same everywhere and, in a `transient` problem, at all times. */
  uniform(key: string, given: Value, rule: ValueRule, transient: boolean): Coefficient {
    const name = wordsOf(key);
    const used = new Set(typeof given === 'string' ? given.match(/[\p{L}_][\p{L}\p{N}_]*/gu) : []);
    const isPlaced = COORDINATES.some((axis) => used.has(axis) && !this.space.parameters.has(axis));
    if (typeof given === 'object' || isPlaced || (transient && used.has('t')))
      this.refuse(`has a ${name} that varies. Give a number, or an expression of the parameters alone.`, key);
    return this.scalar(name, given, key, rule);
  }

  /** A coefficient whose entries are formulas of some given values. Those are checked first, so that errors name them. */
  derived(name: string, inputs: readonly Coefficient[], derive: () => Derivation): Coefficient {
    const values = inputs.flatMap((input) => input.values);
    const code = values.find(({ given }) => typeof given === 'object');
    if (code) this.refuse(`is orthotropic, so its ${code.key} must be a number or an expression, not code.`, code.key);
    const isAnalytic = values.every(({ given }) => typeof given !== 'string' || !PIECEWISE.test(given));
    return sampledOnce((points) => {
      for (const value of values) value.datumAt(points);
      const { entries, conditions } = derive();
      for (const { name, key, formula, range } of conditions)
        checkRange(this.datum(name, formula, key), range, points, this.space);
      const what = `${name} of ${this.name}`;
      const at = { place: this.placeOf(values[0].key) };
      const datum = datumOf(this.parse(what, `[${entries.join(', ')}]`, at, entries.length), what, at);
      const split: Datum['split'] = (where) => {
        const terms = datum.split(where);
        return terms && isAnalytic ? independentTerms(terms, subspace(this.space, datum.parameters)) : terms;
      };
      return { ...datum, split };
    }, values);
  }

  /** A formula that must stay in a range. */
  checked(name: string, formula: string, key: string, range: Range): Coefficient {
    return this.scalar(name, formula, key, { range });
  }

  /** Refuses a formula that does not parse, given one more variable. */
  checkFormula(name: string, formula: string, key: string, variable: string): void {
    const parameters = Parameters.merge(this.space.parameters, { [variable]: 1 });
    this.parse(`${name} of ${this.name}`, formula, { place: this.placeOf(key) }, 1, parameters);
  }

  /**
   * What stands for a value of the solution in a linear term: the first of some formulas that is admitted and not zero,
   * at the centre of the ranges.
   */
  standIn(name: string, key: string, given: string, formulas: readonly string[], range?: Range): Coefficient {
    const centre = this.space.center();
    const isAdmitted = (value: number): boolean => !range || (value >= range.low && value < range.high);
    const choose = (points: Float64Array): Datum => {
      const usable = formulas.flatMap((formula) => {
        try {
          const datum = this.datum(name, formula, key);
          const values = datum.evaluate(points, centre);
          return values.every(isAdmitted) ? { formula, datum, isZero: !values.some(Boolean) } : [];
        } catch (error) {
          if (error instanceof InputError) return [];
          throw error;
        }
      });
      const best = usable.find(({ isZero }) => !isZero);
      if (best) return best.datum;
      // A pulse is zero at most times. The sum shows it to the estimate of the steps, even if one formula lacks it.
      if (usable.length > 0 && (!range || range.closed))
        return this.datum(name, usable.map(({ formula }) => `(${formula})`).join(' + '), key);
      const first = this.datum(name, formulas[0], key);
      if (range) checkRange(first, range, points, this.space);
      return first;
    };
    let chosen: Datum | undefined;
    const datumAt = (points: Float64Array): Datum => (chosen ??= choose(points));
    return new Coefficient(
      ({ points }) => {
        const values = datumAt(points).evaluate(points, centre);
        return { ...constantField(() => values), parameters: chosen!.parameters };
      },
      [{ key, given, datumAt }],
    );
  }

  private table(keys: Keys, table: Table, outer?: string): Table {
    return Object.fromEntries(
      Object.entries(keys).map(([name, key]) => [name, this.read(name, key, table[name], outer ?? name)]),
    );
  }

  private read(name: string, key: Key, given: unknown, outer: string): unknown {
    const words = wordsOf(name);
    const value = key.type === 'value' && given === undefined ? key.default : given;
    // Programs write `loaded && [0, 1]` for a list or a table that may be absent.
    if (key.type === 'value' || key.type === 'principal' ? value === undefined : !value)
      return key.required ? this.refuseMissing(words, outer) : undefined;
    if (given instanceof Coefficient) return given;
    if (key.type === 'value') return this.scalar(words, given as Value | undefined, outer, key);
    if (key.type === 'flag') return value === true || this.refuse(`needs true or false as its ${words}.`, outer);
    if (key.type === 'vector') return this.vector(words, value, outer);
    if (key.type === 'principal') return this.principal(words, value, outer, key);
    if (key.type === 'directions') return this.directions(words, value, outer);
    inEntry(this.entry, '', () => checkKeys(`${words} of ${this.name}`, 'key', value!, Object.keys(key.keys)));
    return this.table(key.keys, value as Table, outer);
  }

  /** A value is parsed only if the weak form uses it, and must then stay in its range for all values of the parameters. */
  private scalar(name: string, given: Value | undefined, key: string, rule: ValueRule = {}): Coefficient {
    const { range } = rule;
    const parsed = lazy(() => this.datum(name, given === undefined ? rule.default : given, key));
    let checked: Float64Array | undefined;
    const datumAt = (points: Float64Array): Datum => {
      if (!range) return parsed();
      if (checked !== points) checkRange(parsed(), range, points, this.space);
      checked = points;
      return { ...parsed(), positive: range.low >= 0 && !range.closed };
    };
    return coefficientOf({ key, given, datumAt });
  }

  /** One value for each axis, any of which may be left out. */
  private vector(name: string, values: unknown, key: string): (Coefficient | undefined)[] {
    const { dimension } = this.mesh;
    const axes = COORDINATES.slice(0, dimension);
    if (!Array.isArray(values) || values.length !== dimension) {
      const found = Array.isArray(values) ? `${values.length} component${values.length === 1 ? '' : 's'}` : 'no list';
      this.refuse(
        `has ${found} as its ${name}, but the mesh is ${dimension}D. Give one value for each of [${axes.join(', ')}].`,
        key,
      );
    }
    return axes.map((axis, i) =>
      values[i] === undefined ? undefined : this.scalar(`the ${axis} ${name}`, values[i] as Value, key),
    );
  }

  private principal(name: string, values: unknown, key: string, rule: Key & { type: 'principal' }): Coefficient[] {
    if (!Array.isArray(values)) return [this.scalar(name, values as Value, key, rule)];
    return values.map((value: Value, i) =>
      this.scalar(`entry ${i + 1} of ${name}`, value, key, rule.freeInList ? {} : rule),
    );
  }

  private directions(name: string, values: unknown, key: string): Coefficient[][] {
    const { dimension: d } = this.mesh;
    if (!Array.isArray(values) || values.length !== 2 || !values.every((v) => Array.isArray(v) && v.length === d))
      this.refuse(`needs two directions of ${d} components each as its ${name}, since the mesh is ${d}D.`, key);
    return values.map((direction: Value[], i) =>
      direction.map((value, k) => this.scalar(`the ${COORDINATES[k]} component of direction ${i + 1}`, value, key)),
    );
  }

  private refuseMissing(name: string, key: string): never {
    this.refuse(`has no ${name}. Give it a number or an expression.`, key);
  }

  private parse(what: string, value: Value, at: Entry, size = 1, parameters = this.space.parameters): DataFunction {
    const { dimension: dimDomain } = this.mesh;
    const absent = COORDINATES.slice(dimDomain).filter((name) => !parameters.has(name));
    const values = Object.fromEntries(absent.map((name) => [name, 0]));
    return inEntry(at, `${what}: `, () => {
      if (typeof value !== 'string' && !(value instanceof DataFunction) && !Number.isFinite(value)) {
        throw new InputError(`expected a finite number, an expression or a DataFunction, not ${String(value)}.`);
      }
      const f =
        typeof value === 'number'
          ? new ConstantFunction(value, { dimDomain })
          : typeof value === 'string'
            ? new ExpressionFunction(value, {
                dimDomain,
                parameters,
                coordinates: COORDINATES.slice(0, dimDomain),
                values,
              })
            : value;
      if (f.size !== size) {
        throw new InputError(`expected one number at each point, not the shape [${f.shapeRange.join(', ')}].`);
      }
      if (f.dimDomain !== dimDomain) {
        throw new InputError(`the function takes ${f.dimDomain} coordinates, but the mesh is ${dimDomain}D.`);
      }
      const stray = f.parameters.names.find((name) => f.parameters.sizes[name] !== parameters.sizes[name]);
      if (stray === undefined) return f;
      throw new InputError(`parameterSpace has no parameter "${stray}" of size ${f.parameters.sizes[stray]}. Add it.`);
    });
  }
}

/** `bodyForce` as `body force`. */
function wordsOf(name: string): string {
  return name.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}
