import type * as Derived from './derived-exports.js';

/**
 * `Operator` builds its own subclasses (`add`, `H`, `project`). Importing them would make a cycle that bundlers
 * order wrongly, so the package's entry fills this table once they all exist.
 */
export const derived = {} as typeof Derived;
