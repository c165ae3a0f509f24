import { ExpressionParameterFunctional } from '@mor/functions';
import { CsrMatrix } from '@mor/linalg';
import { ImplicitEulerTimeStepper, InstationaryModel, StationaryModel } from '@mor/models';
import { LincombOperator, MatrixOperator, VectorFunctional } from '@mor/operators';

export const theta = (text) => new ExpressionParameterFunctional(text, { a: 1, b: 1, t: 1 });

/** The tridiagonal matrix with the given entries in the rows from `first` to before `last`, as an operator on `space`. */
export function band(space, [left, middle, right], first = 0, last = space.dim) {
  const entries = Array.from({ length: last - first }, (_, k) => first + k)
    .flatMap((i) => [left, middle, right].map((value, k) => [i, i + k - 1, value]))
    .filter(([, j, value]) => value !== 0 && j >= 0 && j < space.dim);
  const [i, j, v] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
  return new MatrixOperator(CsrMatrix.fromTriplets(space.dim, space.dim, i, j, v), { source: space, range: space });
}

/**
 * Diffusion, reaction `a` and advection `b` on a line, from bare matrices and with no lifting.
 * Advection is skew, so the coercivity in `product` is at least 1.
 */
export function line(space, time = undefined) {
  const product = band(space, [-1, 2, -1]);
  const terms = [product, band(space, [0, 1, 0]), band(space, [-1, 0, 1])];
  const operator = new LincombOperator(terms, [1, theta('a'), theta(time ? 'b * cos(t)' : 'b')]);
  const options = { outputFunctional: new VectorFunctional(space.random(1, { seed: 1 })) };
  if (!time) return { fom: new StationaryModel(operator, space.ones(), options), product };
  const fom = new InstationaryModel(operator, space.ones(), {
    ...options,
    T: 2,
    initialData: space.random(1, { seed: 2 }),
    mass: new LincombOperator([band(space, [1, 4, 1])], [theta('1 + a')]),
    timeStepper: new ImplicitEulerTimeStepper(time.steps),
    numValues: time.numValues,
  });
  return { fom, product };
}

export const errorOf = (fom, reductor, rom, mu) => fom.solve(mu).sub(reductor.reconstruct(rom.solve(mu)));
