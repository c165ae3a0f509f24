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
}

/** Separates a model in the flat parameters of `parameters`, or says why PGD cannot reduce it. */
export function separateSystem(model: StationaryModel, parameters: Parameters): SeparatedSystem {
  const vector = (operator: Operator): Float64Array => operator.asRangeArray().toArray();
  return {
    stiffness: separate(model.operator, parameters, symmetricMatrix),
    load: separate(model.rhs, parameters, vector),
    lifting: separate(model.lifting, parameters, vector),
  };
}

function symmetricMatrix(operator: Operator): LocalMatrix {
  const assembled = toMatrix(operator);
  const sparse = assembled instanceof CsrMatrix ? assembled : CsrMatrix.fromDense(assembled);
  if (!sparse.isSymmetric()) throw unsuitable('minimises an energy, which needs a symmetric operator');
  return new LocalMatrix(sparse);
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
