import type { Range } from '../fem/ranges.js';
import type { Value } from '../fem/values.js';
import type { Coefficient } from './coefficient.js';

/** A key of a material or a boundary: one value, one for each axis, or a table of more keys. A `principal` value is one, or a list for the material's own axes, and `directions` are two vectors. A `flag` is true or false. */
export type Key = { readonly about: string; readonly required?: boolean | undefined } & (
  | { readonly type: 'value'; readonly range?: Range | undefined; readonly default?: number | undefined }
  | { readonly type: 'vector' }
  | { readonly type: 'principal'; readonly range?: Range | undefined; readonly freeInList?: boolean | undefined }
  | { readonly type: 'directions' }
  | { readonly type: 'flag' }
  | { readonly type: 'table'; readonly keys: Keys }
);

/** Keys by name. A job file writes `bodyForce` as `body_force`. */
export type Keys = Readonly<Record<string, Key>>;

/** A choice for the whole body, or a value that does not depend on the position. */
export type Setting = {
  readonly about: string;
  /** The one dimension of mesh in which it applies. A job must make a choice there, unless that is `optional`. */
  readonly dimension?: number | undefined;
} & (
  | { readonly type?: undefined; readonly choices: readonly string[]; readonly optional?: boolean | undefined }
  | { readonly type: 'value'; readonly range?: Range | undefined }
);

/** All that a problem of some physics can state. Its checks, its types and a job's schema follow from this. */
export interface PhysicsKeys {
  readonly settings?: Readonly<Record<string, Setting>>;
  readonly material: Keys;
  readonly boundary: Keys;
}

/** The settings of a problem, with values of type `V`. */
export type Settings<K extends PhysicsKeys, V = Value> = {
  readonly [Name in keyof K['settings']]?:
    | (K['settings'][Name] extends { choices: readonly (infer Choice)[] }
        ? Choice
        : K['settings'][Name] extends { type: 'value' }
          ? V
          : never)
    | undefined;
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
            : K[Name] extends { type: 'principal' }
              ? Value | readonly Value[]
              : K[Name] extends { type: 'directions' }
                ? readonly (readonly Value[])[]
                : K[Name] extends { type: 'flag' }
                  ? boolean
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
            : K[Name] extends { type: 'principal' }
              ? readonly Coefficient[]
              : K[Name] extends { type: 'directions' }
                ? readonly (readonly Coefficient[])[]
                : K[Name] extends { type: 'flag' }
                  ? true
                  : unknown)
    | (K[Name] extends { required: true } | { default: number } ? never : undefined);
};
