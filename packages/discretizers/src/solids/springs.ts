import { type Form, massForm } from '../fem/forms.js';
import { Coefficient } from '../physics/coefficient.js';
import type { Terms } from '../physics/terms.js';

/** Adds ∫ k (u · n)(v · n) for one stiffness, or ∫ Σ kᵢ uᵢ vᵢ for one along each axis. */
export function addSpring(facets: Terms, stiffness: readonly Coefficient[], d: number): void {
  const isList = Array.isArray((facets.given as { spring: unknown }).spring);
  if (isList && stiffness.length !== d)
    facets.refuse(
      `has a spring with ${stiffness.length} entries. Give one number for the normal, or a list of ${d}.`,
      'spring',
    );
  const form =
    isList || d === 1
      ? springForm(d, d, (_cell, _q, k, i, j) => (i === j ? k[i] : 0))
      : springForm(d, 1, ({ normals }, q, k, i, j) => k[0] * normals[q * d + i] * normals[q * d + j]);
  facets.bilinear(form, Coefficient.stack(stiffness));
}

/** ∫ v · K u, where `entry` gives K from the data at a point. */
function springForm(
  d: number,
  width: number,
  entry: (cell: { normals: Float64Array }, q: number, data: Float64Array, i: number, j: number) => number,
): Form {
  return {
    width,
    symmetric: true,
    semidefinite: (data, at) => data.subarray(at, at + width).every((k) => k >= 0),
    degree: massForm().degree,
    add(cell, q, data, at, out) {
      const { nodeCount: n, shape, weights } = cell;
      const own = data.subarray(at, at + width);
      for (let i = 0; i < d; i++) {
        for (let j = 0; j < d; j++) {
          const k = weights[q] * entry(cell, q, own, i, j);
          for (let a = 0; a < n; a++)
            for (let b = 0; b <= a; b++)
              out[(a * d + i) * n * d + b * d + j] += k * shape[q * n + a] * shape[q * n + b];
        }
      }
    },
  };
}
