/** The most parameter values, counting every entry of a vector. */
export const MAX_PARAMETER_VALUES = 10_000;

/** The most modes. */
export const MAX_MODES = 100_000;

/** The most coefficients of one evaluation: times × modes. */
export const MAX_COEFFICIENTS = 50_000_000;

/** The highest polynomial order of a parameter factor. */
export const MAX_FACTOR_ORDER = 64;

/** The largest `manifest.json`, in bytes. */
export const MAX_MANIFEST_BYTES = 16 * 2 ** 20;

/** The largest value of a solution. Its square must be finite. */
export const MAX_SOLUTION = 1e150;

/** The most time steps that a map takes in one evaluation. */
export const MAX_TIME_STEPS = 1_000_000;
