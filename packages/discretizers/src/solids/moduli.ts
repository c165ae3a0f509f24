import { ExpressionFunction, ExpressionParameterFunctional, GenericParameterFunctional } from '@mor/functions';
import type { Datum } from '../fem/sampling.js';
import { type Coefficient, coefficientOf } from '../physics/coefficient.js';
import type { ElasticityProblem } from './problem.js';

/** The bulk modulus λ + 2μ/d and the shear modulus μ, each divided by E, as formulas in Poisson's ratio. */
export function relativeModuli(nu: Coefficient, dimension: number, plane: ElasticityProblem['plane']): Coefficient[] {
  const bulk =
    dimension === 3 || plane === 'axisymmetric'
      ? '1 / (3 * (1 - 2 * nu))'
      : plane === 'stress'
        ? '1 / (2 * (1 - nu))'
        : '1 / (2 * (1 + nu) * (1 - 2 * nu))';
  return Object.entries({ bulk, shear: '1 / (2 * (1 + nu))' }).map(([name, formula]) =>
    coefficientOf(nu.values[0], (datum) => formulaOf(datum, formula, name)),
  );
}

function formulaOf(nu: Datum, formula: string, name: string): Datum {
  const { parameters } = nu;
  const f = new ExpressionFunction(formula, { dimDomain: 1, coordinates: ['nu'] });
  const datum: Datum = {
    what: `${nu.what} (in the ${name} modulus)`,
    place: nu.place,
    parameters,
    width: 1,
    positive: true,
    evaluate: (points, mu) => f.evaluateFlat(nu.evaluate(points, mu)),
    split(points) {
      if (parameters.dimension === 0) return [{ factor: 1, values: () => datum.evaluate(points, {}) }];
      // A ratio that depends on the parameters but not on the position gives one term.
      const parts = nu.split(points)?.map(({ values }) => values());
      if (!parts?.every((values) => values.every((value) => value === values[0]))) return undefined;
      return [{ factor: datum.at(points, 0), values: () => new Float64Array(parts[0].length).fill(1) }];
    },
    at(points, index) {
      const ratio = nu.at(points, index);
      const text = ratio.toExpression();
      return text === undefined
        ? new GenericParameterFunctional((mu) => f.evaluateFlat(Float64Array.of(ratio.evaluate(mu)))[0], parameters)
        : new ExpressionParameterFunctional(formula.split('nu').join(`(${text})`), parameters);
    },
  };
  return datum;
}
