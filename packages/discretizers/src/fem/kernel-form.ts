import type { KernelSpec } from '@mor/surrogate/internal';
import type { FormPoints } from './forms.js';
import type { Region } from './region.js';
import type { WeakForm } from './weak-form.js';

/** A kernel, summed over the quadrature points of a region. Its data include the thickness or the radius. */
export interface KernelIntegral {
  readonly kernel: KernelSpec;
  readonly region: Region;
  /** Decides the quadrature rule, and where the data are taken. */
  readonly form: FormPoints;
  /** Whether the term is the rate of this integral in time. */
  readonly isRate?: boolean | undefined;
}

/** A nonlinear problem that a saved model can state: Σ kernels(u; v) + Σ bilinear(u, v) = Σ linear(v). */
export interface KernelForm extends WeakForm {
  readonly kernels: readonly KernelIntegral[];
  /** In a transient problem, the linear terms of ∂u/∂t. */
  readonly mass?: WeakForm['bilinear'] | undefined;
}
