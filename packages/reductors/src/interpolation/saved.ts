import { InputError } from '@mor/core';
import type { Parameters } from '@mor/functions';
import { axpy, fromRows, lu, matmul, type Matrix, matrix, rowMajor } from '@mor/linalg';
import {
  ExplicitEulerTimeStepper,
  ImplicitEulerTimeStepper,
  ImplicitMidpointTimeStepper,
  type InstationaryModel,
} from '@mor/models';
import { type EmpiricalInterpolatedOperator, LincombOperator, type Operator } from '@mor/operators';
import type { GalerkinTerm } from '@mor/surrogate';
import { InterpolatedGalerkinMap, type PointwiseTerm } from '@mor/surrogate/internal';
import type { VectorArray } from '@mor/vectorarrays';
import { requireTerms } from '../projection/terms.js';

const NEEDED_FOR = 'a saved model';
const STEPPERS = [ExplicitEulerTimeStepper, ImplicitEulerTimeStepper, ImplicitMidpointTimeStepper];

/** The map of `rom`, which is the projection onto `modes` of a model with an `interpolated` operator. */
export function interpolatedMap(
  rom: InstationaryModel,
  interpolated: EmpiricalInterpolatedOperator,
  modes: VectorArray,
  parameters: Parameters,
): InterpolatedGalerkinMap {
  const { timeStepper, times } = rom;
  if (!STEPPERS.some((kind) => timeStepper instanceof kind))
    throw new InputError(
      "A saved model with empirical interpolation needs Euler's or the midpoint method as its time stepper.",
    );
  const { steps, theta } = timeStepper as ImplicitEulerTimeStepper;
  const { interpolationDofs: dofs, collateralBasis } = interpolated;
  // A row for each interpolation point: what its value adds to each equation.
  const tests = lu(columnsOf(collateralBasis, dofs))
    .solveRows(matmul(modes.toNdarray(), collateralBasis.toNdarray().transpose(1, 0)))
    .transpose(1, 0);
  const parts = summands(interpolated.operator);
  const operator = parts
    .filter(({ operator }) => operator.linear)
    .flatMap(({ operator, factor }) =>
      requireTerms(operator, 'The operator', NEEDED_FOR).map((term) => ({
        coefficient: term.coefficient.mul(factor),
        values: matmul(columnsOf(term.operator.apply(modes), dofs), tests).transpose(1, 0),
      })),
    );
  const pointwise = parts
    .filter(({ operator }) => !operator.linear)
    .map((part) => pointwiseTerm(part, dofs, modes, tests));
  // The images of unit vectors are rows.
  const rows = (part: Operator, what: string): GalerkinTerm[] =>
    requireTerms(part, what, NEEDED_FOR).map(({ operator, coefficient }) => ({
      coefficient,
      values: operator.asRangeArray().toNdarray(),
    }));
  const system = {
    parameters,
    size: modes.length,
    operator,
    mass: rows(rom.mass, 'The mass').map((term) => ({ ...term, values: term.values.transpose(1, 0) })),
    load: rows(rom.rhs, 'The right-hand side'),
    initial: rows(rom.initialData, 'The initial state'),
    steps,
    times,
  };
  return new InterpolatedGalerkinMap(system, { pointwise, theta });
}

interface Summand {
  readonly operator: Operator;
  readonly factor: number;
}

/** Splits nonlinear sums with constant factors. */
function summands(operator: Operator, factor = 1): Summand[] {
  if (operator.linear || !(operator instanceof LincombOperator)) return [{ operator, factor }];
  const { operators, coefficients } = operator;
  if (!coefficients.every((coefficient) => typeof coefficient === 'number')) return [{ operator, factor }];
  return operators.flatMap((part, k) => summands(part, factor * coefficients[k]));
}

function pointwiseTerm(
  { operator, factor }: Summand,
  dofs: Int32Array,
  modes: VectorArray,
  tests: Matrix,
): PointwiseTerm {
  const form = operator.pointwise?.(dofs);
  if (!form) {
    throw new InputError(
      `The operator "${operator.name}" cannot be saved, since a model file holds no code. Only the nonlinear advection ` +
        'and reaction of finite volumes can, with ExpressionFunctions as their data. For others, use a network reductor.',
    );
  }
  const n = modes.length;
  const inner = form.sites.filter(({ state }) => typeof state === 'number');
  const outer = form.sites.filter(({ state }) => typeof state !== 'number');
  const sites = [...inner, ...outer];
  const cells = Int32Array.from(inner, ({ state }) => state as number);
  const states = matrix(sites.length, n);
  states.data.set(rowMajor(columnsOf(modes, cells).transpose(1, 0)));
  const all = rowMajor(tests);
  const weighted = matrix(sites.length, n);
  sites.forEach(({ row, weight }, k) =>
    axpy(factor * weight, all.subarray(row * n, (row + 1) * n), weighted.data.subarray(k * n, (k + 1) * n)),
  );
  return {
    formula: form.formula,
    normals: matrix(sites.length, 3, Float64Array.from(sites.flatMap(({ normal }) => normal))),
    states,
    tests: weighted,
    given: outer.flatMap(({ state }) => (typeof state === 'number' ? [] : state)),
  };
}

/** Some entries of each vector, as a row. */
function columnsOf(vectors: VectorArray, dofs: Int32Array): Matrix {
  return fromRows(
    Array.from({ length: vectors.length }, (_, k) => {
      const vector = vectors.toArray(k);
      return Float64Array.from(dofs, (dof) => vector[dof]);
    }),
  );
}
