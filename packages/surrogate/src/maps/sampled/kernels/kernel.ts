import type { Parameters } from '@mor/functions';

/** A kernel as `model.mor` holds it: its name, and its data as expressions or choices. */
export interface KernelSpec {
  readonly name: string;
  readonly data: Readonly<Record<string, string>>;
}

/** The quadrature points at which a kernel works: all of a region, or a sample of them. */
export interface KernelSites {
  readonly dimension: number;
  /** Where each takes its data, with three coordinates. */
  readonly points: Float64Array;
  /** On facets, the outward unit normals, with `dimension` entries each. Otherwise empty. */
  readonly normals: Float64Array;
  /** The parameters, and after them `t` in a transient problem. */
  readonly variables: Parameters;
}

/**
 * The integrand of a nonlinear term ∫ s(v) · flux(s(u)) of a residual, which is internal less external forces.
 * The state s is the values of u, if the kernel reads them, and then ∂uᵢ/∂xⱼ at `i * dimension + j`, if it reads those.
 * On a facet the gradient is tangential.
 */
export interface Kernel {
  readonly reads: 'value' | 'gradient' | 'both';
  /** Whether the tangent is symmetric. If all are, a state is stable only where their sum is positive definite. */
  readonly symmetric: boolean;
  /** Takes the flat values of the variables, for the calls that follow. */
  update(variables: Float64Array): void;
  /**
   * Writes the flux at one site and, if asked, ∂fluxᵢ/∂sⱼ to `tangent[i * state.length + j]`.
   * Returns false for a state that it does not admit.
   */
  evaluate(site: number, state: Float64Array, flux: Float64Array, tangent?: Float64Array): boolean;
  /** Why it does not admit a state, and the cure, as a clause. */
  fault?(site: number, state: Float64Array): string;
}

/** Makes one kind of kernel. It throws an `InputError` for data that it cannot use. */
export type KernelMaker = (data: KernelSpec['data'], sites: KernelSites) => Kernel;

/** The number of entries of the state of a field with so many components. */
export function stateWidth({ reads }: Pick<Kernel, 'reads'>, components: number, dimension: number): number {
  return components * ((reads === 'gradient' ? 0 : 1) + (reads === 'value' ? 0 : dimension));
}

/** All quadrature points of one kernel, with the shape functions that give the state at each. */
export interface QuadraturePoints extends Omit<KernelSites, 'variables'> {
  readonly kernel: KernelSpec;
  readonly components: number;
  readonly weights: Float64Array;
  /** Point p has the entries from `starts[p]` to `starts[p + 1]` of `nodes` and `shapes`, and their `gradients`. */
  readonly starts: Int32Array;
  readonly nodes: Int32Array;
  readonly shapes: Float64Array;
  readonly gradients: Float64Array;
}
