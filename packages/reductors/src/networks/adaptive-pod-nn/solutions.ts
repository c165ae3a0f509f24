import type { ProgressOption } from '@mor/core';
import type { Mu, Parameters } from '@mor/functions';
import { matrix, type Matrix } from '@mor/linalg';
import type { VectorArray } from '@mor/vectorarrays';
import { extendOrthonormal, projectOut } from '../../basis/gram-schmidt.js';
import { tabulate } from '../../dense.js';
import type { FullModel } from '../../projection/dirichlet.js';
import type { AffineVector } from '../../projection/terms.js';
import type { Sweep } from '../../sweep.js';
import type { Superposition } from './superposition.js';

/** What is kept of the parts of a full solution. */
export interface Sample {
  readonly mu: Mu;
  /** Their nodal l2 products, summed over the times. */
  readonly gramian: Matrix;
  /** Of each part less its lifting, in shape (times, the vectors that the basis had by then). */
  readonly coordinates: readonly Matrix[];
  /** The Gramian of what those leave out. */
  readonly missed: Matrix;
}

/** Settings of `Solutions`. */
export interface SolutionsOptions extends ProgressOption {
  readonly superposition: Superposition;
  /** The parameters in which two samples must differ. */
  readonly inputs: Parameters;
  readonly lifting: AffineVector | undefined;
  /** The share of a solution that the basis may miss. */
  readonly accuracy: number;
  /** The most vectors in the basis. */
  readonly limit: number;
  readonly sweep: Sweep;
}

/** Solutions are held in groups: small ones while the basis still grows fast, and never too large for memory. */
const GROUP = { first: 8, longest: 64, entries: 2 ** 24 };

/** Solves the full model, and keeps each solution only as coordinates in an orthonormal basis that grows as needed. */
export class Solutions {
  readonly basis: VectorArray;
  readonly samples: Sample[] = [];
  readonly #times: number;

  constructor(
    private readonly model: FullModel,
    private readonly options: SolutionsOptions,
  ) {
    this.basis = model.solutionSpace.empty();
    this.#times = model.times?.length ?? 1;
  }

  /** Solves at those values that are new. */
  add(values: readonly Mu[]): void {
    const { samples } = this;
    const { inputs, superposition, onProgress } = this.options;
    const key = (mu: Mu): string => inputs.flatten(mu).join();
    const known = new Set(samples.map(({ mu }) => key(mu)));
    const fresh = values.filter((mu) => !known.has(key(mu)) && known.add(key(mu)));
    const fitting = Math.ceil(GROUP.entries / (this.model.order * this.#times * superposition.parts));
    const total = samples.length + fresh.length;
    while (fresh.length > 0) {
      const length = Math.min(Math.max(GROUP.first, samples.length), GROUP.longest, fitting);
      samples.push(...this.#solveGroup(fresh.splice(0, length)));
      onProgress?.({ stage: 'snapshots', done: samples.length, total });
    }
  }

  #solveGroup(group: readonly Mu[]): Sample[] {
    const { basis } = this;
    const { sweep, accuracy, limit, superposition } = this.options;
    const { parts } = superposition;
    const times = this.#times;
    // These stay in the process that computed them.
    const held = new Map<number, { gramian: Matrix; remainders: VectorArray[] }>();
    const project = (modes: VectorArray): Sample[] =>
      sweep
        .map(group.length, (i) => {
          if (!held.has(i)) held.set(i, this.#solveParts(group[i]));
          const { gramian, remainders } = held.get(i)!;
          const coordinates = remainders.map((remainder) => projectOut(remainder, modes));
          return joined([gramian, gramianOf(remainders), ...coordinates]);
        })
        .map((data, i) => {
          let at = 0;
          const take = (rows: number, columns: number): Matrix =>
            matrix(rows, columns, data.subarray(at, (at += rows * columns)));
          const [gramian, missed] = [take(parts, parts), take(parts, parts)];
          return {
            mu: group[i],
            gramian,
            missed,
            coordinates: Array.from({ length: parts }, () => take(times, modes.length)),
          };
        });

    const first = project(basis);
    const before = basis.length;
    const weights = superposition.weights(
      [...first, ...this.samples.slice(0, GROUP.longest)].map(({ gramian }) => gramian),
    );
    const lacks = (i: number, q: number): boolean => Math.sqrt(first[i].missed.get(q, q)) * weights[i][q] > accuracy;
    if (before < limit && first.some(({ coordinates }, i) => coordinates.some((_, q) => lacks(i, q)))) {
      const lacking = (i: number): VectorArray => {
        const vectors = basis.space.empty();
        held.get(i)!.remainders.forEach((remainder, q) => lacks(i, q) && vectors.append(remainder.mul(weights[i][q])));
        return vectors;
      };
      const { modes } = sweep.pod(basis.space, group.length, lacking, { l2Err: accuracy / 2, modes: limit - before });
      extendOrthonormal(basis, modes, { rtol: 1e-3 });
      modes.release();
    }
    const second = basis.length > before ? project(basis.slice(before)) : undefined;
    for (const { remainders } of held.values()) for (const remainder of remainders) remainder.release();
    if (!second) return first;
    return second.map((sample, i) => ({
      ...sample,
      coordinates: sample.coordinates.map((fresh, q) =>
        tabulate(times, basis.length, (t, k) =>
          k < before ? first[i].coordinates[q].get(t, k) : fresh.get(t, k - before),
        ),
      ),
    }));
  }

  #solveParts(mu: Mu): { gramian: Matrix; remainders: VectorArray[] } {
    const { model } = this;
    const { superposition, lifting } = this.options;
    const { unmixing } = superposition;
    const values = superposition.loads.map((load) => ({ ...mu, ...load }));
    const solutions = values.map((value) => model.solve(value));
    const parts = values.map((_, q) =>
      solutions.reduce((part, U, r) => part.axpy(unmixing.get(q, r), U), model.solutionSpace.zeros(this.#times)),
    );
    for (const U of solutions) U.release();
    const gramian = gramianOf(parts);
    if (!lifting) return { gramian, remainders: parts };
    parts.forEach((part, q) => {
      const coefficients = tabulate(part.length, lifting.vectors.length, (k, m) => {
        const time = model.times && { t: model.times[k] };
        return values.reduce(
          (sum, value, r) => sum + unmixing.get(q, r) * lifting.coefficients[m].evaluate({ ...value, ...time }),
          0,
        );
      });
      const lifted = lifting.vectors.lincomb(coefficients);
      part.axpy(-1, lifted);
      lifted.release();
    });
    return { gramian, remainders: parts };
  }
}

/** The entries of row-major matrices, one after another. */
export function joined(matrices: readonly Matrix[]): Float64Array {
  const all = new Float64Array(matrices.reduce((sum, { size }) => sum + size, 0));
  let at = 0;
  for (const { data, size } of matrices) all.set(data, (at += size) - size);
  return all;
}

function gramianOf(trajectories: readonly VectorArray[]): Matrix {
  const gramian = matrix(trajectories.length, trajectories.length);
  trajectories.forEach((U, p) => {
    for (let q = 0; q <= p; q++) {
      const product = U.pairwiseInner(trajectories[q]).reduce((sum, value) => sum + value);
      gramian.set(p, q, product);
      gramian.set(q, p, product);
    }
  });
  return gramian;
}
