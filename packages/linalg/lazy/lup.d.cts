import type { NdArray } from 'ndarray';

/** Loads ndarray-lup-factorization. Its function factors P A = L U in place, and returns false at a zero pivot. */
export function loadLup(): (A: NdArray<Float64Array>, L: NdArray<Float64Array>, P: Int32Array) => boolean;
