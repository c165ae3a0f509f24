import { checkChoice } from '@mor/core';
import type { JsonReader } from '../../../file/json.js';
import { followerKernel } from './follower.js';
import { conductionKernel, convectionKernel, enthalpyKernel, radiationKernel, sourceKernel } from './heat.js';
import { hyperelasticKernel } from './hyperelastic.js';
import type { Kernel, KernelMaker, KernelSites, KernelSpec } from './kernel.js';

/** The kernels that `model.mor` can name. One never changes its meaning once released. */
const KERNELS: Readonly<Record<string, KernelMaker>> = {
  hyperelastic: hyperelasticKernel,
  follower: followerKernel,
  conduction: conductionKernel,
  source: sourceKernel,
  convection: convectionKernel,
  radiation: radiationKernel,
  enthalpy: enthalpyKernel,
};

/** The kernel of that name, at some sites. */
export function kernelOf({ name, data }: KernelSpec, sites: KernelSites): Kernel {
  checkChoice('The kernel', name, Object.keys(KERNELS));
  return KERNELS[name](data, sites);
}

/** Reads the `name` and the `data` of a kernel. */
export function readKernelSpec(entry: JsonReader): KernelSpec {
  const data = entry.get('data');
  return {
    name: entry.get('name').oneOf(Object.keys(KERNELS)),
    data: Object.fromEntries(data.keys().map((key) => [key, data.get(key).text()])),
  };
}
