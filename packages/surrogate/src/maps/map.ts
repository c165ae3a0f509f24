import type { Parameters } from '@mor/functions';
import type { NpyArray } from '@mor/linalg';
import type { StoredArrays } from '../file/arrays.js';
import type { JsonReader } from '../file/json.js';

/** A value that survives `JSON.stringify`. Properties that are undefined are left out. */
export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json | undefined };

/** A map as `model.mor` holds it: settings in the manifest, and arrays under `map/`. */
export interface StoredMap {
  readonly settings: Json;
  readonly arrays: Readonly<Record<string, NpyArray>>;
}

/** What a map has to fit. */
export interface MapContext {
  /** The model's parameters. `parameters.dimension` values come in, in this order. */
  readonly parameters: Parameters;
  readonly modes: number;
  /** The times of a transient model: one row of coefficients goes out for each. */
  readonly times: Float64Array | undefined;
}

/** The map from parameter values to the coefficients of the modes. */
export interface CoefficientMap {
  /** The name of its kind in `model.mor`. */
  readonly kind: string;
  /** The number of modes. */
  readonly size: number;
  /** Takes flat, checked parameter values and fills `out`: one row of `size` per time, or one row. */
  evaluate(mu: Float64Array, out: Float64Array): void;
  /** Fills `out` with a bound of the error against the full model: one per time, or one. */
  errorBound?(mu: Float64Array, out: Float64Array): void;
  /** Throws an `InputError` if the map was made for other parameters or times. */
  check?(context: MapContext): void;
  store(): StoredMap;
}

/** Rebuilds one kind of map. Both readers check what they hand out, and name the place of a fault. */
export type MapReader = (settings: JsonReader, arrays: StoredArrays, context: MapContext) => CoefficientMap;
