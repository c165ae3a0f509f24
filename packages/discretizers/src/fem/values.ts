import { checkKeys, InputError } from '@mor/core';
import { ConstantFunction, DataFunction, ExpressionFunction, type ParameterSpace } from '@mor/functions';
import { Mesh } from '@mor/mesh';
import { type Entry, type Group, inEntry } from './groups.js';
import { checkRange, type Range } from './ranges.js';
import { type Datum, datumOf } from './sampling.js';

/** A number, an expression of the parameters and of x, y, z (0 beyond the mesh's dimension), or a scalar function. */
export type Value = number | string | DataFunction;

/** Turns the values of one entry of a problem into data. Its errors name the entry. */
export class EntryReader {
  /** The entry as messages name it, such as `material "steel"`. */
  readonly name: string;

  constructor(
    private readonly mesh: Mesh,
    private readonly space: ParameterSpace,
    kind: string,
    private readonly entry: Entry & { readonly group?: Group | undefined },
    keys: readonly string[],
  ) {
    this.name = entry.group === undefined ? `the ${kind}` : `${kind} ${JSON.stringify(entry.group)}`;
    inEntry(entry, '', () => checkKeys(this.name, 'key', entry, [...keys, 'place']));
  }

  /** Throws an error about the entry. `problem` continues a sentence that starts with its name. */
  refuse(problem: string): never {
    throw new InputError(`${this.name} ${problem}`, this.entry.place);
  }

  /** A value that must be there. */
  scalar(key: string, value: Value | undefined): Datum {
    return datumOf(this.parse(key, value), `${key} of ${this.name}`, this.entry);
  }

  /** A value that may be left out. */
  optional(key: string, value: Value | undefined): Datum | undefined {
    return value === undefined ? undefined : this.scalar(key, value);
  }

  /** A value that must stay in a range at `points`, for all values of the parameters. */
  bounded(key: string, value: Value | undefined, range: Range, points: Float64Array): Datum {
    const datum = this.scalar(key, value);
    checkRange(datum, range, points, this.space);
    return { ...datum, positive: range.low >= 0 && !range.closed };
  }

  /** One value for each axis, any of which may be left out. */
  vector(key: string, values: readonly (Value | undefined)[]): (Datum | undefined)[] {
    const { dimension } = this.mesh;
    const axes = COORDINATES.slice(0, dimension);
    if (!Array.isArray(values) || values.length !== dimension) {
      const found = Array.isArray(values) ? `${values.length} component${values.length === 1 ? '' : 's'}` : 'no list';
      this.refuse(
        `has ${found} as its ${key}, but the mesh is ${dimension}D. Give one value for each of [${axes.join(', ')}].`,
      );
    }
    return axes.map((axis, i) => this.optional(`the ${axis} ${key}`, values[i] as Value | undefined));
  }

  private parse(key: string, value: Value | undefined): DataFunction {
    if (value === undefined) this.refuse(`has no ${key}. Give it a number or an expression.`);
    const { dimension: dimDomain } = this.mesh;
    const { parameters } = this.space;
    const absent = COORDINATES.slice(dimDomain).filter((name) => !parameters.has(name));
    const values = Object.fromEntries(absent.map((name) => [name, 0]));
    return inEntry(this.entry, `${key} of ${this.name}: `, () => {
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
      if (f.size !== 1) {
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

const COORDINATES = ['x', 'y', 'z'];

/** Checks what solids and heat problems have in common. */
export function checkBody({
  mesh,
  materials,
  boundaries,
}: {
  mesh: Mesh;
  materials: unknown;
  boundaries: unknown;
}): void {
  if (!(mesh instanceof Mesh))
    throw new InputError('The problem needs a Mesh. Read a file with `await loadMesh(path)`.');
  if (!Array.isArray(materials) || !Array.isArray(boundaries)) {
    throw new InputError('The problem needs `materials` and `boundaries`, each a list of entries.');
  }
  // On a periodic mesh, unknowns and nodes would not match.
  if (mesh.periodic) {
    throw new InputError(
      'Solids and heat need a mesh that is not periodic. For one that is, use discretizeStationaryCg.',
    );
  }
}
