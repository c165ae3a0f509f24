import { checkChoice } from '@mor/core';
import { hyperelasticKernel } from './hyperelastic.js';
import type { Kernel, KernelMaker, KernelSites, KernelSpec } from './kernel.js';

/** The kernels that `model.mor` can name. One never changes its meaning once released. */
const KERNELS: Readonly<Record<string, KernelMaker>> = {
  hyperelastic: hyperelasticKernel,
};

/** The kernel of that name, at some sites. */
export function kernelOf({ name, data }: KernelSpec, sites: KernelSites): Kernel {
  checkChoice('The kernel', name, Object.keys(KERNELS));
  return KERNELS[name](data, sites);
}
