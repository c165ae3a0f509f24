import type { Matrix } from '@mor/linalg';

/** Loads ndarray-ops. `assign` copies between views of one shape, whatever their strides. */
export function loadOps(): { assign(target: Matrix, source: Matrix): Matrix };
