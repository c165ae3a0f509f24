import { threadsUsed } from './kernels/arena.js';
import { isMpiRank } from './threads/settings.js';

/** An operand of BLAS: an array that starts at its first entry, and the distance between its lines. */
export interface BlasMatrix {
  readonly data: Float64Array;
  readonly leading: number;
  /** Whether the lines are columns. */
  readonly transposed: boolean;
}

/** The routines that a native library takes over. Results and triangles are row-major. */
export interface NativeBlas {
  readonly name: string;
  readonly threads: number;
  /** C = alpha A B + beta C, with C of m × n and an inner size k. */
  gemm(m: number, n: number, k: number, alpha: number, A: BlasMatrix, B: BlasMatrix, beta: number, C: BlasMatrix): void;
  /** The lower triangle of C = A Aᵀ, with A of n × k. */
  syrk(n: number, k: number, A: BlasMatrix, c: Float64Array): void;
  /** Overwrites an upper triangle with the eigenvectors, as rows. Returns the values, ascending, or undefined if it fails. */
  symmetricEigen(n: number, a: Float64Array): Float64Array | undefined;
  /** Factors the n × n matrix at the top of a panel as L Lᵀ, and multiplies the rows below by L⁻ᵀ. Returns the first bad pivot, or -1. */
  factorPanel(n: number, below: number, panel: Float64Array): number;
}

/** What has computed so far. */
export interface BackendInfo {
  /** 'wasm-simd', or the name and version of the native library once it has taken work. */
  readonly blas: string;
  /** The most threads that have shared work, the caller's included. */
  readonly threads: number;
}

/** Loading a native library takes about as long as it saves on an operation of this size. */
const LOAD_FLOPS = 1.5e9;
/** So does a run of products of this size or more, as in growing a basis, once they add up to the second figure. */
const [COUNTED_FLOPS, LOAD_PRODUCT_FLOPS] = [4e6, 4e8];

// A native library is loaded into the process as a whole, so this state cannot belong to a caller.
let pending: (() => NativeBlas | undefined) | undefined;
let loaded: NativeBlas | undefined;
let used: NativeBlas | undefined;
let productFlops = 0;

/** Installs a native library, or a function that loads it when work comes that is worth the wait. */
export function installNativeBlas(blas: NativeBlas | (() => NativeBlas | undefined)): void {
  if (typeof blas !== 'function') [loaded, pending] = [blas, undefined];
  else if (!loaded) pending = blas;
}

/** The native library, if there is one, for an operation of this size. The caller must then use it. */
export function nativeBlasFor(flops: number): NativeBlas | undefined {
  if (pending && flops >= LOAD_FLOPS) {
    loaded = pending();
    pending = undefined;
  }
  return (used = loaded);
}

/** `nativeBlasFor` for a dense product. Smaller ones add up, except on MPI ranks, which must all switch together. */
export function nativeBlasForProduct(flops: number): NativeBlas | undefined {
  const repaid = pending && flops >= COUNTED_FLOPS && (productFlops += flops) >= LOAD_PRODUCT_FLOPS && !isMpiRank();
  return nativeBlasFor(repaid ? Infinity : flops);
}

/** What has really computed so far in this process, as opposed to what was on offer. */
export function backendInfo(): BackendInfo {
  return { blas: used?.name ?? 'wasm-simd', threads: Math.max(threadsUsed(), used?.threads ?? 1) };
}
