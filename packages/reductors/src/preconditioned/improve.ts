import type { Mu, ParameterSpace } from '@mor/functions';
import { validationSamples } from '@mor/functions/internal';
import { type Matrix, matrix } from '@mor/linalg';
import { InstationaryModel, type StationaryModel } from '@mor/models';
import { approximateInverse } from '@mor/operators/internal';
import { largest } from '../dense.js';
import type { FullModel } from '../projection/dirichlet.js';
import { ParabolicRBReductor } from '../projection/parabolic.js';
import { CoerciveRBReductor } from '../projection/stationary.js';
import { linearTerms } from '../projection/terms.js';
import { serialSweep, type Sweep } from '../sweep.js';
import { Comparison, reducedSolver, type Reductor } from '../tolerance/comparison.js';
import { setupOf } from '../tolerance/setup.js';
import { Preconditioner } from './preconditioner.js';
import { ResidualEnrichment, type ResidualOutcome } from './residual-enrichment.js';

/** How far `improveBasis` goes. */
export interface Improvement {
  /** The share of the first basis' error that may be left. */
  readonly share: number;
  readonly samples: number;
  readonly sweep?: Sweep | undefined;
}

/** The directions of the pass that measures the first basis: as many as the solver takes in one go. */
const FIRST_PASS = 4;
/** The limits of the relative error to reach. */
const TARGET = { least: 1e-9, most: 1e-3 };
/** Where the terms change no more unevenly than this, the preconditioner is so good that errors fall with the residual. */
const EVEN = 8;
/** The vectors that may be added: some, and so many for each of the first, within a number of entries. */
const ROOM = { base: 100, perVector: 6, entries: 2 ** 27 };

/**
 * Extends a basis that is nearly right, such as that of a coarser discretization, by preconditioned residuals. Its
 * vectors are the rows of `first`. Undefined where the model has no preconditioner, or the target is out of reach.
 */
export function improveBasis(
  model: FullModel,
  space: ParameterSpace,
  first: () => Matrix,
  { share, samples: count, sweep = serialSweep }: Improvement,
): Reductor | undefined {
  let round = 0;
  const samples = (): Mu[] => validationSamples(space, count, { round: round++ });
  const probes = samples();
  const setup = setupOf({ model }, space, undefined, probes);
  const preconditioner = Preconditioner.of(model, space, setup, probes);
  if (!preconditioner) return undefined;
  const { product, coercivityGuess } = setup;
  const reductor =
    model instanceof InstationaryModel
      ? new ParabolicRBReductor(model, { product })
      : new CoerciveRBReductor(model, { product });
  reductor.extendBasis(model.solutionSpace.fromNdarray(first(), { copy: false }));
  const enrichment = new ResidualEnrichment(reductor, preconditioner, coercivityGuess, sweep);
  const { size } = reductor;
  const extend = (limit: number, target = TARGET.least): ResidualOutcome =>
    enrichment.run({ target, limit: Math.floor(limit), samples, stage: 'estimate' });

  const before = extend(size);
  const after = extend(size + FIRST_PASS);
  if (after.residual <= share * before.residual && unevenness(model, space, probes) <= EVEN) return reductor;
  const error = largest(new Comparison(reductor, sweep).errors(reducedSolver(reductor, size), probes));
  const target = Math.max(TARGET.least, Math.min(TARGET.most, share * error));
  const room = Math.min(ROOM.base + ROOM.perVector * size, ROOM.entries / model.order);
  return extend(room, target).converged ? reductor : undefined;
}

/** Corrects a `guess` at the solution of a linear model, so that about a `share` of its error in the energy norm is left. */
export function improveSolution(model: StationaryModel, mu: Mu, guess: Float64Array, share: number): Float64Array {
  const values = model.parameters.pick(mu);
  const operator = model.operator.assemble(values);
  const u = model.solutionSpace.fromNdarray(matrix(1, model.order, guess));
  const defect = model.rhs.asRangeArray(values).copy();
  defect.axpy(-1, operator.apply(u));
  u.axpy(1, approximateInverse(operator, defect, share));
  return u.toNdarray({ copy: false }).data;
}

/** By how much more one term of the operator grows from the centre than another, which bounds the condition number. */
function unevenness(model: FullModel, space: ParameterSpace, samples: readonly Mu[]): number {
  if (model.times) return Infinity;
  const centre = space.center();
  const thetas = linearTerms(model.operator)!
    .map(({ coefficient }) => coefficient)
    .filter((theta) => theta.parameters.dimension > 0);
  return largest(
    samples.map((mu) => {
      const growths = thetas.map((theta) => theta.evaluate(mu) / theta.evaluate(centre));
      return growths.every((growth) => growth > 0) ? Math.max(1, ...growths) / Math.min(1, ...growths) : Infinity;
    }),
  );
}
