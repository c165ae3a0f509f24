import { InputError } from '@mor/core';
import { type ParameterFunctional, type Parameters, separateFunctional } from '@mor/functions';
import { CsrMatrix, matrix, type Matrix } from '@mor/linalg';
import type { StationaryModel } from '@mor/models';
import { affineTerms, type Operator, toMatrix } from '@mor/operators';
import { LocalMatrix } from './local-matrix.js';

/** Σₜ parts[owner[t]] Πₖ αₜₖ(μₖ): a matrix or a vector whose coefficients are products of one-variable factors. */
export interface Separated<Part> {
  readonly parts: readonly Part[];
  /** For each term, the index of its part. */
  readonly owner: readonly number[];
  /** Returns αₜₖ at the given values of flat parameter k, as a (terms, points) matrix. */
  factors(k: number, points: Float64Array): Matrix;
}

/** A(μ) u = f(μ), and the Dirichlet values g(μ), in the form that lets a mean over μ split into one-variable means. */
export interface SeparatedSystem {
  readonly stiffness: Separated<LocalMatrix>;
  readonly load: Separated<Float64Array>;
  readonly lifting: Separated<Float64Array>;
  /** The Dirichlet unknowns. */
  readonly held: Int32Array;
}

/**
 * Separates a model in the flat parameters of `parameters`, or says why PGD cannot reduce it.
 * The equations of Dirichlet unknowns are left out: they have no physical units, and would swamp a small energy.
 */
export function separateSystem(
  model: StationaryModel,
  parameters: Parameters,
  dirichletDofs?: Int32Array,
): SeparatedSystem {
  const lifting = separateLifting(model, parameters);
  const all = (): Int32Array => Int32Array.from({ length: model.solutionSpace.dim }, (_, i) => i);
  const held = dirichletDofs ?? all().filter((i) => lifting.parts.some((g) => g[i] !== 0));
  return {
    held,
    lifting,
    stiffness: separate(model.operator, parameters, (operator) => freeMatrix(operator, held)),
    load: separate(model.rhs, parameters, (operator) => {
      const f = vector(operator);
      for (const dof of held) f[dof] = 0;
      return f;
    }),
  };
}

/** The Dirichlet values of any model, linear or not. */
export function separateLifting(model: StationaryModel, parameters: Parameters): Separated<Float64Array> {
  return separate(model.lifting, parameters, vector);
}

function vector(operator: Operator): Float64Array {
  return operator.asRangeArray().toArray();
}

function freeMatrix(operator: Operator, held: Int32Array): LocalMatrix {
  const assembled = toMatrix(operator);
  const sparse = assembled instanceof CsrMatrix ? assembled : CsrMatrix.fromDense(assembled);
  if (!sparse.isSymmetric()) throw unsuitable('minimises an energy, which needs a symmetric operator');
  const values = sparse.values.slice();
  for (const dof of held) values.fill(0, sparse.rowPointers[dof], sparse.rowPointers[dof + 1]);
  return new LocalMatrix(sparse.withValues(values));
}

function separate<Part>(
  operator: Operator | undefined,
  parameters: Parameters,
  toPart: (term: Operator) => Part,
): Separated<Part> {
  const affine = operator ? affineTerms(operator) : [];
  if (!affine || operator?.linear === false) throw unsuitable('needs a linear model that is affine in its parameters');
  const terms = affine.flatMap(({ coefficient }, part) =>
    products(coefficient, parameters).map((term) => ({ ...term, part })),
  );
  return {
    parts: affine.map((term) => toPart(term.operator)),
    owner: terms.map(({ part }) => part),
    factors(k, points) {
      const result = matrix(terms.length, points.length);
      const flat = new Float64Array(parameters.dimension);
      terms.forEach(({ scale, factors }, t) => {
        for (let s = 0; s < points.length; s++) {
          flat[k] = points[s];
          let value = k === 0 ? scale : 1;
          for (const factor of factors[k]) value *= factor(flat);
          if (!Number.isFinite(value)) {
            throw new InputError(
              `A coefficient of the model is not finite where a parameter is ${points[s]}. Narrow its range.`,
            );
          }
          result.data[t * points.length + s] = value;
        }
      });
      return result;
    },
  };
}

interface Product {
  readonly scale: number;
  /** For each flat parameter, the compiled factors that depend on it. */
  readonly factors: ((flat: Float64Array) => number)[][];
}

function products(coefficient: ParameterFunctional, parameters: Parameters): Product[] {
  const terms = separateFunctional(coefficient);
  if (!terms) {
    const text = coefficient.toExpression() ?? 'a callback';
    throw unsuitable(`needs coefficients that are sums of products of one-parameter factors, and ${text} is not`);
  }
  const slots = parameters.names.flatMap((name) =>
    Array.from({ length: parameters.sizes[name] }, (_, index) => ({ name, index })),
  );
  return terms.map(({ scale, factors }) => ({
    scale,
    factors: slots.map((slot) =>
      factors
        .filter(({ name, index }) => name === slot.name && index === slot.index)
        .map(({ functional }) => functional.compile(parameters)),
    ),
  }));
}

function unsuitable(reason: string): InputError {
  return new InputError(`PGD ${reason}. Use the method "pod" or "greedy".`);
}
