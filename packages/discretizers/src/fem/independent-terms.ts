import type { ParameterSpace } from '@mor/functions';
import { axpy, dot, norm } from '@mor/linalg';
import { factorAt, type FieldTerm } from './field.js';

const SAMPLES = 128;
/** A factor is a combination of others if it differs from one by less than this share of its size. */
const DEPENDENT = 1e-12;

/**
 * The same sum with fewer terms, since each term of a stiffness costs a matrix: those whose factors are combinations of
 * other factors are added to those. Gram-Schmidt with pivoting finds them on samples, so the factors must be analytic.
 */
export function independentTerms(terms: readonly FieldTerm[], space: ParameterSpace): FieldTerm[] {
  if (terms.length < 2) return [...terms];
  const samples = [...space.corners({ limit: SAMPLES }), ...space.sampleLatinHypercube(SAMPLES)];
  const rests = terms.map(({ factor }) => Float64Array.from(samples, (mu) => factorAt(factor, mu)));
  const sizes = rests.map((rest) => norm(rest) || 1);
  // Over a range of decades, the small values count as much as the large ones.
  samples.forEach((_, s) => {
    const largest = Math.max(...rests.map((rest, q) => Math.abs(rest[s]) / sizes[q])) || 1;
    rests.forEach((rest, q) => (rest[s] /= sizes[q] * largest));
  });
  // The rest of factor q is that factor less Σ shares[q][k] × factor k, all divided by their sizes.
  const shares = terms.map(() => new Float64Array(terms.length));
  const open = new Set(terms.keys());
  const kept: number[] = [];
  while (open.size > 0) {
    const pivot = [...open].reduce((best, q) => (norm(rests[q]) > 2 * norm(rests[best]) ? q : best));
    if (norm(rests[pivot]) <= DEPENDENT) break;
    open.delete(pivot);
    kept.push(pivot);
    for (const q of open) {
      const along = dot(rests[q], rests[pivot]) / dot(rests[pivot], rests[pivot]);
      axpy(-along, rests[pivot], rests[q]);
      axpy(-along, shares[pivot], shares[q]);
      shares[q][pivot] += along;
    }
  }
  return kept.map((k) => ({
    factor: terms[k].factor,
    values() {
      const values = terms[k].values().slice();
      for (const q of open) {
        if (Math.abs(shares[q][k]) > DEPENDENT) axpy((shares[q][k] * sizes[q]) / sizes[k], terms[q].values(), values);
      }
      return values;
    },
  }));
}
