import type { Range } from '../fem/ranges.js';
import type { Value } from '../fem/values.js';
import type { Coefficient } from './coefficient.js';

/** A key of a material or a boundary: one value, one for each axis, or a table of more keys. */
export type Key = { readonly about: string; readonly required?: boolean | undefined } & (
  | { readonly type: 'value'; readonly range?: Range | undefined; readonly default?: number | undefined }
  | { readonly type: 'vector' }
  | { readonly type: 'table'; readonly keys: Keys }
);

/** Keys by name. A job file writes `bodyForce` as `body_force`. */
export type Keys = Readonly<Record<string, Key>>;

/** A choice for the whole body. */
export interface Setting {
  readonly about: string;
  readonly choices: readonly string[];
  /** The one dimension of mesh in which it applies. A job must give it there. */
  readonly dimension?: number | undefined;
}

/** All that a problem of some physics can state. Its checks, its types and a job's schema follow from this. */
export interface PhysicsKeys {
  readonly settings?: Readonly<Record<string, Setting>>;
  readonly material: Keys;
  readonly boundary: Keys;
}

/** The choices of a problem. */
export type Settings<K extends PhysicsKeys> = {
  readonly [Name in keyof K['settings']]?:
    (K['settings'][Name] extends { choices: readonly (infer Choice)[] } ? Choice : never) | undefined;
};

/** An entry as a problem gives it. */
export type Given<K extends Keys> = {
  readonly [Name in keyof K]?:
    | (K[Name] extends { keys: infer Inner extends Keys }
        ? Given<Inner>
        : K[Name] extends { type: 'vector' }
          ? readonly (Value | undefined)[]
          : K[Name] extends { type: 'value' }
            ? Value
            : unknown)
    | undefined;
};

/** An entry as a weak form gets it. */
export type Coefficients<K extends Keys> = {
  readonly [Name in keyof K]:
    | (K[Name] extends { keys: infer Inner extends Keys }
        ? Coefficients<Inner>
        : K[Name] extends { type: 'vector' }
          ? readonly (Coefficient | undefined)[]
          : K[Name] extends { type: 'value' }
            ? Coefficient
            : unknown)
    | (K[Name] extends { required: true } | { default: number } ? never : undefined);
};
