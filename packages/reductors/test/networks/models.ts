// Small models whose equations are decoupled, so that their solutions are known.
import { ExpressionParameterFunctional } from '@mor/functions';
import { CsrMatrix, fromRows, norm, rowMajor } from '@mor/linalg';
import { ImplicitEulerTimeStepper, InstationaryModel, StationaryModel } from '@mor/models';
import { LincombOperator, MatrixOperator, VectorOperator } from '@mor/operators';
import { NdVectorSpace } from '@mor/vectorarrays';

export const SIZE = 12;
export const space = new NdVectorSpace(SIZE);
/** The values of `f` at the nodes x = 1/12, …, 1. */
export const nodal = (f) => Float64Array.from({ length: SIZE }, (_, i) => f((i + 1) / SIZE));

const affine = (terms, parameters, make) =>
  new LincombOperator(
    Object.values(terms).map((f) => make(nodal(f))),
    Object.keys(terms).map((text) => new ExpressionParameterFunctional(text, { ...parameters, t: 1 })),
  );
/** The sum of each expression times the diagonal, or the vector, of its function of x. */
export const diagonal = (terms, parameters) =>
  affine(terms, parameters, (values) => new MatrixOperator(CsrMatrix.diagonal(values)));
export const vector = (terms, parameters) =>
  affine(terms, parameters, (values) => new VectorOperator(space.fromArrays([values])));

const one = () => 1;
const operator = diagonal({ a: one, b: (x) => 2 * x }, { a: 1, b: 1 });
const rhs = vector({ 1: one });
/** The first and the last entry. */
const outputFunctional = new MatrixOperator(
  fromRows([nodal((x) => Number(x === 1 / SIZE)), nodal((x) => Number(x === 1))]),
);

export const stationary = new StationaryModel(operator, rhs, { outputFunctional });
export const box = stationary.parameters.space([1, 2]);
export const steadyState = ({ a, b }) => [nodal((x) => 1 / (a + 2 * b * x))];

export const STEPS = 5;
export const transient = new InstationaryModel(operator, rhs, {
  T: 1,
  initialData: space.zeros(1),
  timeStepper: new ImplicitEulerTimeStepper(STEPS),
  outputFunctional,
});
/** Implicit Euler for u' + r u = 1 sums a geometric series. */
export const trajectory = ({ a, b }) =>
  Array.from({ length: STEPS + 1 }, (_, n) =>
    nodal((x) => (1 - (1 + (a + 2 * b * x) / STEPS) ** -n) / (a + 2 * b * x)),
  );
export const outputsOf = (states) => states.map((u) => [u[0], u[SIZE - 1]]);

/** Of a matrix or flat values, against a list of rows. */
export function relativeError(actual, rows) {
  const expected = fromRows(rows).data;
  const values = 'shape' in actual ? rowMajor(actual) : actual;
  if (values.length !== expected.length) throw new Error(`Expected ${expected.length} values, not ${values.length}.`);
  return norm(expected.map((value, i) => value - values[i])) / norm(expected);
}
