import type { DataFunction } from '@mor/functions';

/** A number, an expression of the parameters and of x, y, z (0 beyond the mesh's dimension), or a scalar function. */
export type Value = number | string | DataFunction;
