import { type Mu, Parameters } from '@mor/functions';
import { axpy, type CsrMatrix, dot } from '@mor/linalg';
import type { Operator } from '@mor/operators';
import type { Integral } from './assembler.js';
import {
  type Factor,
  factorAt,
  type Field,
  keepTerms,
  mapField,
  mergeTerms,
  multiplyFactors,
  rememberLast,
  sumFields,
} from './field.js';
import { AssembledOperator, matrixSum, vectorOperator } from './operators.js';
import { integralsAt, loadField, parametersOf, splitIntegrals, type WeakForm } from './weak-form.js';

/** One term of the bilinear form, cut at the Dirichlet unknowns. */
interface MatrixTerm {
  readonly factor: Factor;
  /** With Dirichlet rows and columns cleared. */
  readonly matrix: CsrMatrix;
  /** The Dirichlet columns, unless they are empty. */
  readonly coupling: CsrMatrix | undefined;
  readonly semidefinite: boolean;
}

/**
 * The equations of a weak form, with the Dirichlet unknowns eliminated symmetrically: `operator(μ) u = rhs(μ)` holds
 * for the whole nodal vector u. All is affine in the parameters if the data have been split.
 */
export class LinearSystem {
  readonly operator: Operator;
  readonly rhs: Operator;
  /** The factors of the bilinear form, if it is a sum of positive semidefinite terms. */
  readonly semidefiniteFactors: readonly Factor[] | undefined;
  private readonly termsAt: (mu: Mu) => readonly MatrixTerm[];
  private readonly load: Field;

  /**
   * A form with one term θ(μ) A gets θ(μ) on the diagonal of its Dirichlet rows, so that one factorisation serves
   * every μ. With `unitDiagonal`, or with more terms, that diagonal is 1.
   */
  constructor(
    private readonly weakForm: WeakForm,
    { unitDiagonal = false }: { unitDiagonal?: boolean | undefined } = {},
  ) {
    const { assembler, bilinear, linear, dirichlet } = weakForm;
    const { constraints } = dirichlet;
    const { size } = assembler.space;
    const cut = (factor: Factor, integrals: readonly Integral[], diagonal: number): MatrixTerm => {
      const [matrix, coupling] = assembler.matrices(integrals, [
        constraints.clearing({ diagonal }),
        constraints.coupling,
      ]);
      return {
        factor,
        matrix,
        coupling: coupling.nnz > 0 ? coupling : undefined,
        semidefinite: integrals.every(isSemidefinite),
      };
    };

    const name = 'the stiffness matrix';
    const split = splitIntegrals(bilinear);
    const parameters = parametersOf(bilinear);
    const diagonalFactor = split?.length === 1 && !unitDiagonal ? split[0].factor : 1;
    const terms = split?.map(({ factor, integrals }) => cut(factor, integrals(), factor === diagonalFactor ? 1 : 0));
    if (terms) {
      this.termsAt = () => terms;
      const needsDiagonal =
        terms.length === 0 || (constraints.dofs.length > 0 && !terms.some(({ factor }) => factor === diagonalFactor));
      this.operator = matrixSum(needsDiagonal ? [cut(1, [], 1), ...terms] : terms, name);
    } else {
      this.termsAt = rememberLast(parameters, (mu) => [cut(1, integralsAt(bilinear, mu), 1)]);
      this.operator = new AssembledOperator([size, size], (mu) => this.termsAt(mu)[0].matrix, { parameters, name });
    }
    this.semidefiniteFactors = terms?.every((term) => term.semidefinite)
      ? terms.map(({ factor }) => factor)
      : undefined;

    this.load = keepTerms(loadField(assembler, linear));
    const forces = mapField(this.load, (values) => constraints.clear(values.slice()));
    const given = dirichlet.values;
    const lifted: Field = {
      parameters: Parameters.merge(parameters, given.parameters),
      evaluate: (mu) => {
        const values = given.evaluate(mu);
        const sum = values.map((value) => factorAt(diagonalFactor, mu) * value);
        for (const term of this.termsAt(mu)) axpy(factorAt(term.factor, mu), this.reaction(term, values), sum);
        return sum;
      },
      terms: () => {
        const parts = given.terms();
        if (!parts || !terms) return undefined;
        return mergeTerms(
          parts.flatMap(({ factor, values }) => [
            { factor: multiplyFactors(diagonalFactor, factor), values },
            ...terms.map((term) => ({
              factor: multiplyFactors(term.factor, factor),
              values: () => this.reaction(term, values()),
            })),
          ]),
        );
      },
    };
    this.rhs = vectorOperator(
      size,
      'the load',
      sumFields(size, given.terms()?.length === 0 ? [forces] : [forces, lifted]),
    );
  }

  /** ½ a(u, u) − f(u), for a symmetric form a. */
  energy(u: Float64Array, mu: Mu): number {
    const { constraints } = this.weakForm.dirichlet;
    const free = constraints.clear(u.slice());
    const halved = u.map((value, dof) => (constraints.fixed[dof] ? value / 2 : value));
    let energy = -dot(this.load.evaluate(mu), u);
    for (const { factor, matrix, coupling } of this.termsAt(mu)) {
      const stored = dot(free, matrix.multiply(free)) / 2 + (coupling ? dot(halved, coupling.multiply(u)) : 0);
      energy += factorAt(factor, mu) * stored;
    }
    return energy;
  }

  /** What given values add to the right-hand sides of the free unknowns. */
  private reaction({ coupling }: MatrixTerm, given: Float64Array): Float64Array {
    if (!coupling) return new Float64Array(given.length);
    return this.weakForm.dirichlet.constraints.clear(coupling.multiply(given).map((value) => -value));
  }
}

function isSemidefinite({ form, data }: Integral): boolean {
  if (data) for (let i = 0; i < data.length; i++) if (data[i] < 0) return false;
  return form.symmetric === true;
}
