import type { KernelIntegral } from '../fem/kernel-form.js';
import type { WeakForm } from '../fem/weak-form.js';
import { textOf } from '../physics/saved-materials.js';
import type { TracedWeakForm } from '../physics/weak-form.js';
import type { ElasticityProblem, ElasticMaterial } from './problem.js';

/** The stress of each material as a kernel, unless the law or a constant is given as code. */
export function hyperelasticKernels(
  weakForm: WeakForm,
  { law, plane = 'strain', thickness }: ElasticityProblem,
): KernelIntegral[] | undefined {
  const kernels = (weakForm as TracedWeakForm).bilinear.map(({ entry, region, form }) => {
    const material = entry.entry as ElasticMaterial;
    const [E, nu, section] = [material.E, material.nu ?? 0, material.area ?? thickness ?? 1].map(textOf);
    if (typeof law !== 'string' || E === undefined || nu === undefined || section === undefined) return undefined;
    return { kernel: { name: 'hyperelastic', data: { law, plane, E, nu, section } }, region, form };
  });
  return kernels.every((kernel) => kernel !== undefined) ? kernels : undefined;
}
