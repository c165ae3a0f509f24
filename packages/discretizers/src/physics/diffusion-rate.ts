import type { Mu } from '@mor/functions';
import { referenceElement } from '@mor/mesh';
import type { ParametricIntegral } from '../fem/weak-form.js';
import type { TracedWeakForm } from './weak-form.js';

/** Conductivity over capacity and squared length: about how fast a difference across the whole body evens out. */
export function diffusionRate({ assembler, bilinear, mass }: TracedWeakForm, mu: Mu): number {
  const { mesh } = assembler.space;
  const largest = (terms: readonly ParametricIntegral[]): number =>
    terms
      .filter(({ region }) => referenceElement(region.blocks[0].type).dimension === mesh.dimension)
      .reduce((most, { field }) => field.evaluate(mu).reduce((a, b) => Math.max(a, b), most), 0);
  const [low, high] = mesh.bounds();
  return largest(bilinear) / (largest(mass) * Math.max(...high.map((x, k) => x - low[k])) ** 2);
}
