import {
  constantField,
  type Field,
  mapField,
  multiplyFields,
  scaleField,
  stackFields,
  sumFields,
} from '../fem/field.js';
import type { Datum, Sampler } from '../fem/sampling.js';
import type { Value } from '../fem/values.js';

/** Where a form takes its data. */
export interface Site {
  readonly points: Float64Array;
  readonly count: number;
  /** On facets, the outward unit normals at the points. */
  readonly normals: () => Float64Array;
  readonly sample: Sampler;
  /** Takes values at the nodes to the points. Absent where the points are the nodes. */
  readonly interpolate?: ((nodal: Float64Array) => Float64Array) | undefined;
}

/** The data of a term in a weak form: a value of the problem, or one made of such values. */
export class Coefficient {
  /** The number 1. */
  static readonly one = new Coefficient(({ count }) => constantField(() => new Float64Array(count).fill(1)), []);
  /** The outward unit normal of a boundary. */
  static readonly normal = new Coefficient(({ normals }) => constantField(normals), [], true);

  /** @internal */
  constructor(
    /** @internal */
    readonly at: (site: Site) => Field,
    /** @internal The values of the problem that it is made of. */
    readonly values: readonly GivenValue[],
    /** @internal */
    readonly needsNormal = false,
    /** @internal Whether it is made of values at the nodes, and of values that are the same everywhere. */
    readonly isNodal = false,
  ) {}

  /** @internal The same numbers at every point. */
  static constant(values: readonly number[]): Coefficient {
    const repeated = (count: number): Float64Array => {
      const all = new Float64Array(count * values.length);
      for (let at = 0; at < all.length;) for (let i = 0; i < values.length; i++) all[at++] = values[i];
      return all;
    };
    return new Coefficient(({ count }) => constantField(() => repeated(count)), []);
  }

  /** @internal One value for each node of the mesh. */
  static nodal(field: Field): Coefficient {
    return new Coefficient(({ interpolate }) => (interpolate ? mapField(field, interpolate) : field), [], false, true);
  }

  /** Several scalars as one coefficient. One that is `undefined` is zero. */
  static stack(parts: readonly (Coefficient | undefined)[]): Coefficient {
    const at = (site: Site): Field => {
      const zero = constantField(() => new Float64Array(site.count));
      return stackFields(
        site.count,
        parts.map((part) => part?.at(site) ?? zero),
      );
    };
    return madeOf(at, parts);
  }

  /** The product of this coefficient and a number, or of this scalar and a coefficient of any width. */
  times(other: Coefficient | number): Coefficient {
    return typeof other === 'number'
      ? madeOf((site) => scaleField(other, this.at(site)), [this])
      : madeOf((site) => multiplyFields(this.at(site), other.at(site)), [this, other]);
  }

  /** @internal `scalar.times(this)`, for which messages name this coefficient. */
  scaledBy(scalar: Coefficient): Coefficient {
    return madeOf(scalar.times(this).at, [this, scalar]);
  }

  /** @internal The same coefficient. Wherever it is taken, the values of the others are checked too. */
  checking(others: readonly (Coefficient | undefined)[]): Coefficient {
    const at = (site: Site): Field => {
      for (const other of others) for (const value of other?.values ?? []) value.datumAt(site.points);
      return this.at(site);
    };
    return madeOf(at, [this]);
  }

  /** @internal The sum of two coefficients of one width. */
  plus(other: Coefficient): Coefficient {
    return madeOf((site) => sumFields(0, [this.at(site), other.at(site)]), [this, other]);
  }
}

function madeOf(at: (site: Site) => Field, parts: readonly (Coefficient | undefined)[]): Coefficient {
  return new Coefficient(
    at,
    parts.flatMap((part) => part?.values ?? []),
    parts.some((part) => part?.needsNormal),
    parts.some((part) => part?.isNodal),
  );
}

/** One value of a material or a boundary. */
export interface GivenValue {
  /** Its key in the entry. */
  readonly key: string;
  /** As the entry gives it. `undefined` where the key's default stands in. */
  readonly given: Value | undefined;
  /** The datum, once it is known to be in its range at `points`. */
  readonly datumAt: (points: Float64Array) => Datum;
}

/** A value, or a function of it. It is sampled once at each set of points, since that may mean an interpolation. */
export function coefficientOf(value: GivenValue, derive = (datum: Datum): Datum => datum): Coefficient {
  return sampledOnce((points) => derive(value.datumAt(points)), [value]);
}

/** The same for a datum that follows from several values. */
export function sampledOnce(datumAt: GivenValue['datumAt'], values: readonly GivenValue[]): Coefficient {
  const at = ({ points, sample }: Site): Field => {
    if (!fields.has(points)) fields.set(points, sample(datumAt(points), points));
    return fields.get(points)!;
  };
  const fields = new Map<Float64Array, Field>();
  return new Coefficient(at, values);
}
