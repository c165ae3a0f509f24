import { InputError } from '@mor/core';
import { ExpressionFunction, type Mu, type ParameterFunctional, type Parameters } from '@mor/functions';
import { gemm, type Matrix, matrix, rowMajor } from '@mor/linalg';
import { largestSize } from '../../numbers.js';

/** One function of the state u and a unit normal, at some sites: Σ tests × formula(states · c, normal). */
export interface PointwiseTerm {
  /** An expression of the variables, of the state `x[0]`, and of the normal `x[1]`, `x[2]`, `x[3]`. */
  readonly formula: string;
  /** Shape (sites, 3). */
  readonly normals: Matrix;
  /** Shape (sites, modes): the modes at each site. */
  readonly states: Matrix;
  /** Shape (sites, modes): what each site adds to each equation. */
  readonly tests: Matrix;
  /** What is added to the states of the last sites, as outside a Dirichlet face. */
  readonly given: readonly ParameterFunctional[];
}

/** The relative step of a central difference. The formula's own derivative may be singular, as that of |u|ᵖ⁻¹ is. */
const STEP = 2 ** -20;

/** Evaluates such a term. */
export class PointwiseSum {
  private readonly formula: ExpressionFunction;
  private readonly points: Float64Array;
  private readonly states: Matrix;
  private readonly values: Matrix;

  constructor(
    private readonly term: PointwiseTerm,
    size: number,
    variables: Parameters,
  ) {
    const { formula, normals, states, tests, given } = term;
    const [count] = normals.shape;
    if ([states, tests].some(({ shape }) => shape[0] !== count || shape[1] !== size) || given.length > count)
      throw new InputError(`A pointwise term with ${count} sites needs states and tests of shape (${count}, ${size}).`);
    this.formula = new ExpressionFunction(formula, { dimDomain: 4, parameters: variables });
    if (this.formula.shapeRange.length > 0) throw new InputError(`The formula "${formula}" must be a scalar.`);
    this.points = new Float64Array(4 * count).map((_, i) => (i % 4 > 0 ? normals.get(i >> 2, (i % 4) - 1) : 0));
    this.states = matrix(count, 1);
    this.values = matrix(count, 1);
  }

  /** Adds to the residual, and to its Jacobian if asked. */
  add(c: Float64Array, mu: Mu, residual: Float64Array, jacobian?: Matrix): void {
    const { states, tests, given } = this.term;
    const u = this.states.data;
    gemm(states, matrix(c.length, 1, c), this.states);
    given.forEach((value, k) => (u[u.length - given.length + k] += value.evaluate(mu)));
    this.valuesAt(0, mu, this.values.data);
    gemm(tests.transpose(1, 0), this.values, matrix(c.length, 1, residual), { beta: 1 });
    if (!jacobian) return;
    const step = STEP * (largestSize(u) || 1);
    const [above, below] = [step, -step].map((shift) => this.valuesAt(shift, mu, new Float64Array(u.length)));
    const slopes = above.map((value, site) => (value - below[site]) / (2 * step));
    const scaled = rowMajor(states).map((value, i) => value * slopes[Math.floor(i / c.length)]);
    gemm(tests.transpose(1, 0), matrix(u.length, c.length, scaled), jacobian, { beta: 1 });
  }

  private valuesAt(shift: number, mu: Mu, out: Float64Array): Float64Array {
    const { points } = this;
    const u = this.states.data;
    for (let site = 0; site < u.length; site++) points[4 * site] = u[site] + shift;
    this.formula.evaluateFlat(points, mu, out);
    return out;
  }
}
