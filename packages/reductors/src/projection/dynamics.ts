import type { Mu, ParameterSpace } from '@mor/functions';
import { type Matrix, norm } from '@mor/linalg';
import { type InstationaryModel, Sdirk2TimeStepper } from '@mor/models';
import { LincombOperator, type Operator } from '@mor/operators';
import { approximateInverse } from '@mor/operators/internal';
import type { TransientEquations } from '@mor/surrogate/internal';
import { NdVectorSpace, type VectorArray } from '@mor/vectorarrays';
import { extendOrthonormal } from '../basis/gram-schmidt.js';
import { pod } from '../basis/pod.js';
import { Sdirk2RBReductor } from './sdirk2.js';
import { affineVector, linearTerms } from './terms.js';

/** Where reduced dynamics have to hold. */
export interface DynamicsGoal {
  readonly space: ParameterSpace;
  /** Values all over the space. */
  readonly samples: readonly Mu[];
  /** The shortest time that matters. */
  readonly shortest: number;
  /** Vectors that are likely to help, as rows. */
  readonly known?: Matrix | undefined;
}

/** Reduced equations, and their modes as orthonormal rows. */
export interface Dynamics {
  readonly equations: TransientEquations;
  readonly basis: Matrix;
}

/** With more independent loads than this, as a moving source has, the full model is the cheaper. */
const MAX_SOURCES = 12;
/** One matrix serves rates of change that span this factor. */
const BAND = 100;
/** The test problems of a band: so many at least, and for each source. */
const TESTS = { least: 12, perSource: 4 };
/** A pass adds at most so many vectors more than there are sources, down to this share of the largest residual. */
const PASS = { more: 4, share: 0.03, most: 10 };
/** A band is done once a pass changes no solution by more than this share. */
const SETTLED = 5e-3;
const ROUGH = 1e-2;
const ROUNDING = 1e-9;
const GOLDEN = 0.6180339887;

/**
 * A rough Galerkin model that answers to every load at every rate of change, whatever the model's own steps have seen.
 * Its modes span a rational Krylov space (Ruhe, 1984) of (A + s M) x = b, for s from 1 / T to 1 / `shortest`.
 * Undefined for a model that is not linear and affine, or that has too many loads.
 */
export function reducedDynamics(model: InstationaryModel, goal: DynamicsGoal): Dynamics | undefined {
  const { operator, mass, rhs, initialData, lifting, T } = model;
  if (![operator, mass, rhs, initialData, lifting].every((part) => !part || linearTerms(part))) return undefined;
  const reductor = new Sdirk2RBReductor(model.with({ timeStepper: new Sdirk2TimeStepper([0, T]), products: {} }));
  reductor.extendBasis(affineVector(linearTerms(initialData)!, initialData).vectors);
  const sources = sourcesOf(reductor);
  if (sources.length > MAX_SOURCES) return undefined;
  if (goal.known) reductor.extendBasis(model.solutionSpace.fromNdarray(goal.known));
  const span = Math.max(T / goal.shortest, 10);
  const bands = sources.length > 0 ? Math.ceil(Math.log(span) / Math.log(BAND)) : 0;
  const width = span ** (1 / bands);
  for (let band = 0; band < bands; band++) enrich(reductor, sources, width ** band / T, width, goal);
  // Nothing drives such a model, but equations need a mode.
  if (reductor.modeVectors.length === 0) reductor.extendBasis(model.solutionSpace.ones());
  return { equations: reductor.toMap(goal.space.parameters).system, basis: reductor.modeVectors.toNdarray() };
}

/** All that drives the state away from the initial one, which the modes so far hold: an orthonormal basis of it. */
function sourcesOf(reductor: Sdirk2RBReductor): VectorArray {
  const { operator, mass, rhs, solutionSpace } = reductor.fom;
  const all = affineVector(linearTerms(rhs)!, rhs).vectors;
  const modes = reductor.modeVectors;
  const probe = solutionSpace.random(1, { distribution: 'normal' });
  const addImages = (of: Operator, vectors: VectorArray): void => {
    for (const term of vectors.length > 0 ? linearTerms(of)! : []) {
      const noise = (ROUNDING * term.operator.apply(probe).norm()[0]) / probe.norm()[0];
      const images = term.operator.apply(vectors);
      images.norm().forEach((size, i) => size > noise && all.append(images.slice(i, i + 1)));
    }
  };
  addImages(operator, modes);
  addImages(mass, modes.slice(0, reductor.dirichletModes));
  const sources = solutionSpace.empty();
  extendOrthonormal(sources, reductor.freePart(all), { rtol: ROUNDING });
  return sources;
}

/** Extends the basis by preconditioned residuals of test problems, at rates from `low` to `width` times that. */
function enrich(
  reductor: Sdirk2RBReductor,
  sources: VectorArray,
  low: number,
  width: number,
  { space, samples }: DynamicsGoal,
): void {
  const { fom } = reductor;
  const shifted = ({ mass, operator }: InstationaryModel, rate: number): Operator =>
    new LincombOperator([mass, operator], [rate, 1], { name: 'the system of a time step', solver: operator.solver });
  const preconditioner = shifted(fom, low * Math.sqrt(width)).assemble({ ...space.center(), t: fom.T / 2 });
  const count = Math.max(TESTS.least, TESTS.perSource * sources.length);
  const tests = Array.from({ length: count }, (_, j) => ({
    source: j % sources.length,
    rate: low * width ** ((j * GOLDEN) % 1),
    mu: { ...samples[j % samples.length], t: (fom.T * (j + 0.5)) / count },
  }));
  const stiffness = linearTerms(fom.operator)!;
  const terms = [...stiffness, ...linearTerms(fom.mass)!];
  const loads = (): VectorArray =>
    tests.reduce((B, { source: q }) => B.append(sources.slice(q, q + 1)), sources.space.empty());

  reductor.extendBasis(approximateInverse(preconditioner, sources, ROUGH));
  let before: Float64Array[] = [];
  for (let pass = 0; pass < PASS.most; pass++) {
    const rom = reductor.reduce();
    const reduced = new NdVectorSpace(rom.order).fromNdarray(sources.inner(reductor.modeVectors));
    const states = tests.map(({ source: q, rate, mu }) =>
      shifted(rom, rate)
        .applyInverse(reduced.slice(q, q + 1), mu)
        .toArray(),
    );
    const isSettled = (old: Float64Array, j: number): boolean =>
      norm(states[j].map((value, m) => value - (old[m] ?? 0))) <= SETTLED * norm(states[j]);
    if (pass > 0 && before.every(isSettled)) return;
    before = states;

    const solutions = reductor.reconstruct(reduced.space.fromArrays(states));
    const residuals = loads();
    terms.forEach(({ operator, coefficient }, q) => {
      const weights = tests.map(({ rate, mu }) => -coefficient.evaluate(mu) * (q < stiffness.length ? 1 : rate));
      residuals.axpy(weights, operator.apply(solutions));
    });
    const limits = { modes: sources.length + PASS.more, rtol: PASS.share, atol: 1e-6 };
    const { modes } = pod(reductor.freePart(residuals), limits);
    if (modes.length === 0 || reductor.extendBasis(approximateInverse(preconditioner, modes, ROUGH)) === 0) return;
  }
}
