import { ComputationError, Random } from '@mor/core';
import type { Mu } from '@mor/functions';
import { axpy, CsrMatrix } from '@mor/linalg';
import { isCoupled } from '@mor/linalg/internal';
import { atMu, short } from '../describe.js';
import type { TomlFile } from '../input/toml.js';
import type { FullProblem } from '../problem.js';
import type { Check } from './check.js';
import { largestSize, probesOf, worstOf } from './probes.js';

/** The relative rounding error from which on a solution gets a warning. */
const NOTICEABLE = 1e-5;
/** Where rounding changes the energy by less than this share, its effect is not worth a solve to measure. */
const HARMLESS = 1e-6;
/** The diagonal spans more than this only if the materials or the cells differ widely. */
const HIGH_CONTRAST = 1e6;
/** A row whose sum is within so many roundings of its diagonal entry would sum to zero in exact arithmetic. */
const ROUNDINGS_IN_A_ROW = 64;
const RANDOM_LOADS = 3;

/**
 * Equations that double precision cannot hold. Rounding gives a stiff part a little stiffness against moving as a
 * whole, which competes with the soft part that carries it. No residual shows that, since the matrix itself is off.
 */
export const lostDigits: Check = {
  result({ surrogate, problem, extremes }, { toml }, log) {
    const { model, mesh, analysis } = problem;
    const stiffness = mesh && analysis.kind === 'steady' ? stiffnessOf(problem) : undefined;
    if (!stiffness) return;
    const u = new Float64Array(surrogate.dofs);
    const worst = worstOf(extremes, (mu) => {
      const load = model.rhs.asRangeArray(model.parameters.pick(mu)).toArray();
      return { size: cancellation(surrogate.solve(mu, { out: u }), load, stiffness.diagonalAt(mu), stiffness.free) };
    });
    if (!worst || worst.size * Number.EPSILON < HARMLESS) return;
    const error = roundingError(problem, model.parameters.pick(worst.mu), surrogate.components);
    if (error < NOTICEABLE) return;
    const fault = `rounding may have changed the solution by ${error.toExponential(0)} of its size${atMu(worst.mu)}, which the stated errors leave out.`;
    log.warn(toml.message(['material'], `${fault} ${causeOf(problem, stiffness, worst.mu)}`));
  },
};

/** The supports have been checked by now, so a singular matrix is the work of rounding. Other errors stay as they are. */
export function explainSingular(error: unknown, problem: () => FullProblem, toml: TomlFile): unknown {
  const isSingular = error instanceof ComputationError && 'index' in error && error.index !== undefined;
  const stiffness = isSingular && problem().mesh ? stiffnessOf(problem()) : undefined;
  if (!stiffness) return error;
  const { mu } = worstOf(probesOf(problem().space), (mu) => contrastOf(stiffness, mu))!;
  const fault = `the equations${atMu(mu)} cannot be solved in double precision, as rounding hides what holds the body.`;
  const text = toml.message(['material'], `${fault} ${causeOf(problem(), stiffness, mu)}`);
  return new ComputationError(text, { cause: error });
}

/** The diagonal of a linear model's matrix, and the unknowns that are not fixed. */
interface Stiffness {
  readonly free: Int32Array;
  diagonalAt(mu: Mu): Float64Array;
}

function stiffnessOf({ model }: FullProblem): Stiffness | undefined {
  const terms = model.linear ? model.operator.affineTerms() : undefined;
  const matrices = terms?.map(({ operator }) => operator.explicitMatrix()?.re);
  if (!terms || !matrices?.every((A) => A instanceof CsrMatrix)) return undefined;
  const diagonals = matrices.map((A) => A.diagonal());
  return {
    free: new Int32Array(model.order).map((_, i) => i).filter((i) => matrices.some((A) => isCoupled(A, i))),
    diagonalAt(mu) {
      const sum = new Float64Array(model.order);
      terms.forEach(({ coefficient }, q) => axpy(coefficient.evaluate({ t: 0, ...mu }), diagonals[q], sum));
      return sum;
    },
  };
}

/** How many times the terms of uᵀ A u exceed their sum. */
function cancellation(u: Float64Array, load: Float64Array, diagonal: Float64Array, free: Int32Array): number {
  let terms = 0;
  let energy = 0;
  for (let k = 0; k < free.length; k++) {
    terms += diagonal[free[k]] * u[free[k]] ** 2;
    energy += load[free[k]] * u[free[k]];
  }
  // Where nothing loads the body, a model gives only its own error.
  return terms > 0 && energy !== 0 ? terms / Math.abs(energy) : 0;
}

/**
 * The relative error that rounding leaves in a full solve: the response to its residual, and to random loads of the
 * size of rounding (after Kenney and Laub, 1994). Those stand for rotations, which that residual does not spare.
 */
function roundingError({ model }: FullProblem, mu: Mu, components: number): number {
  const operator = model.operator.assemble(mu);
  const A = operator.explicitMatrix()!.re as CsrMatrix;
  const roundings = A.diagonal().map((entry) => Number.EPSILON * entry);
  const random = new Random(1);
  try {
    const load = model.rhs.asRangeArray(mu);
    const u = operator.applyInverse(load).toArray();
    const noise = Array.from({ length: RANDOM_LOADS }, () =>
      u.map((value, i) => value * roundings[i] * random.normal()),
    );
    const residual = load.toArray().map((force, i) => force - innerForce(A, u, i, components, roundings[i]));
    const responses = operator.applyInverse(operator.range.fromArrays([residual, ...noise]));
    return Math.max(...responses.supNorm()) / largestSize(u);
  } catch (error) {
    if (error instanceof ComputationError) return 1;
    throw error;
  }
}

/** Row i of A u, from the differences between nodes, so that rounding in A gives a translation no force. */
function innerForce(A: CsrMatrix, u: Float64Array, i: number, components: number, rounding: number): number {
  let force = 0;
  for (let c = 0; c < components; c++) {
    const own = u[i - (i % components) + c];
    let sum = 0;
    for (let p = A.rowPointers[i]; p < A.rowPointers[i + 1]; p++) {
      if (A.columns[p] % components !== c) continue;
      sum += A.values[p];
      force += A.values[p] * (u[A.columns[p]] - own);
    }
    if (Math.abs(sum) > ROUNDINGS_IN_A_ROW * rounding) force += sum * own;
  }
  return force;
}

/** The ratio of the largest diagonal entry to the least, and the unknown that has the largest. */
function contrastOf(stiffness: Stiffness, mu: Mu): { size: number; stiffest: number } {
  const { free } = stiffness;
  const diagonal = stiffness.diagonalAt(mu);
  const stiffest = free.reduce((best, i) => (diagonal[i] > diagonal[best] ? i : best), free[0]);
  return { size: diagonal[stiffest] / free.reduce((least, i) => Math.min(least, diagonal[i]), Infinity), stiffest };
}

function causeOf({ mesh, model }: FullProblem, stiffness: Stiffness, mu: Mu): string {
  const { size, stiffest } = contrastOf(stiffness, mu);
  if (!(size > HIGH_CONTRAST)) {
    return 'The body is very slender, nearly incompressible, or only weakly held, as by a tiny h or capacity. Hold it more firmly, or use larger cells.';
  }
  const { nodes, nodeCount, dimension } = mesh!;
  const node = Math.floor(stiffest / (model.order / nodeCount));
  const place = Array.from(nodes.subarray(node * dimension, (node + 1) * dimension), short).join(', ');
  const contrast = size < Infinity ? `about 1e${Math.floor(Math.log10(size))} times` : 'infinitely';
  return (
    `The part around (${place}) is ${contrast} stiffer, or more conductive, than the weakest. ` +
    'Bring the materials closer: at a contrast of 1e6, a part already acts as rigid, or as a perfect conductor.'
  );
}
