import { type Mu, Parameters } from '@mor/functions';
import { axpy, type CsrMatrix, CsrSum, dot } from '@mor/linalg';
import type { Operator } from '@mor/operators';
import type { Integral } from './assembler.js';
import {
  type Factor,
  factorAt,
  type Field,
  keepTerms,
  lazy,
  mapField,
  mergeTerms,
  multiplyFactors,
  rememberLast,
  sumFields,
} from './field.js';
import { AssembledOperator, matrixSum, vectorOperator } from './operators.js';
import { stiffnessSolver } from './solver.js';
import { integralsAt, loadField, parametersOf, splitIntegrals, type WeakForm } from './weak-form.js';

/** So many terms store zeros on the Dirichlet diagonal. They then have the pattern of their sums, which need no merging. */
const PADDED_TERMS = 4;

/** One term of the bilinear form, cut at the Dirichlet unknowns. */
interface MatrixTerm {
  readonly factor: Factor;
  /** With Dirichlet rows and columns cleared. */
  readonly matrix: CsrMatrix;
  /** The same before oblique conditions were put in. */
  readonly straight: () => CsrMatrix;
  /** The Dirichlet columns. */
  readonly coupling: () => CsrMatrix;
  readonly symmetric: boolean;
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
  /** Whether all Dirichlet values are zero. */
  private readonly homogeneous: boolean;
  private readonly termsAt: (mu: Mu) => readonly MatrixTerm[];
  private readonly load: Field;
  private readonly rhsOf: (load: Field) => Operator;

  /**
   * A form with one term θ(μ) A gets θ(μ) on the diagonal of its Dirichlet rows, so that one factorisation serves
   * every μ. With `unitDiagonal`, or with more terms, that diagonal is 1. The time `steps` of a transient problem
   * tell the solver how often each matrix will serve.
   */
  constructor(
    private readonly weakForm: WeakForm,
    { unitDiagonal = false, steps }: { unitDiagonal?: boolean | undefined; steps?: number | undefined } = {},
  ) {
    const { assembler, bilinear, linear, dirichlet } = weakForm;
    const { size } = assembler.space;
    const name = 'the stiffness matrix';
    const solver = stiffnessSolver(dirichlet.constraints, { solves: parametersOf(bilinear).has('t') ? 1 : steps });
    this.homogeneous = [dirichlet, dirichlet.oblique].every((given) => !given || given.values.terms()?.length === 0);

    const split = splitIntegrals(bilinear);
    const diagonal = split?.length === 1 && !unitDiagonal ? split[0].factor : 1;
    const terms = split?.map(({ factor, integrals }, q) =>
      this.cut(factor, integrals, factor === diagonal ? 1 : q < PADDED_TERMS ? 0 : undefined),
    );
    if (terms) {
      const hasDiagonal = dirichlet.constraints.dofs.length === 0 || terms.some(({ factor }) => factor === diagonal);
      this.termsAt = () => terms;
      this.operator = matrixSum(
        hasDiagonal && terms.length > 0 ? terms : [this.cut(1, () => [], 1), ...terms],
        name,
        solver,
      );
    } else {
      const parameters = parametersOf(bilinear);
      this.termsAt = rememberLast(parameters, (mu) => [
        this.cut(
          1,
          lazy(() => integralsAt(bilinear, mu)),
          1,
        ),
      ]);
      this.operator = new AssembledOperator([size, size], (mu) => this.termsAt(mu)[0].matrix, {
        parameters,
        name,
        solver,
      });
    }
    this.semidefiniteFactors = terms?.every((term) => term.semidefinite)
      ? terms.map(({ factor }) => factor)
      : undefined;

    this.load = keepTerms(loadField(assembler, linear));
    this.rhsOf = (load) => {
      const forces = mapField(load, (values) => this.clear(values.slice()));
      const rhs = this.homogeneous ? forces : sumFields(size, [forces, this.dirichletLoad(diagonal, terms)]);
      return vectorOperator(size, 'the load', rhs);
    };
    this.rhs = this.rhsOf(this.load);
  }

  /** The right-hand side with the true values of nodal data, whose terms only come near them. */
  exactRhs(): Operator {
    const { assembler, linear } = this.weakForm;
    const [nodal, others] = [linear.filter(({ load }) => load), linear.filter(({ load }) => !load)];
    const parts = [loadField(assembler, nodal), keepTerms(loadField(assembler, others))];
    return this.rhsOf({ ...sumFields(assembler.space.size, parts), terms: () => undefined });
  }

  /** ½ a(u, u) − f(u), for a symmetric form a. */
  energy(u: Float64Array, mu: Mu): number {
    const { constraints } = this.weakForm.dirichlet;
    const free = constraints.clear(u.slice());
    const coupled = constraints.dofs.some((dof) => u[dof] !== 0);
    const halved = u.slice();
    for (const dof of constraints.dofs) halved[dof] /= 2;
    let energy = -dot(this.load.evaluate(mu), u);
    for (const { factor, straight, coupling } of this.termsAt(mu)) {
      const stored = dot(free, straight().multiply(free)) / 2 + (coupled ? dot(halved, coupling().multiply(u)) : 0);
      energy += factorAt(factor, mu) * stored;
    }
    return energy;
  }

  /** The matrix at `mu` with 1 on the diagonal of its Dirichlet rows, summed from the terms instead of integrated. */
  clearedMatrix(mu: Mu): CsrMatrix {
    const terms = this.termsAt(mu);
    const { dofs } = this.weakForm.dirichlet.constraints;
    const weights = terms.map(({ factor }) => factorAt(factor, mu));
    const sum = new CsrSum(terms.map(({ matrix }) => matrix)).combine(weights);
    for (const dof of dofs) sum.values[sum.rowPointers[dof]] = 1;
    return sum;
  }

  /** Takes all that is given out of a vector, in place. */
  private clear(vector: Float64Array): Float64Array {
    const { constraints, oblique } = this.weakForm.dirichlet;
    return constraints.clear(oblique?.clear(vector) ?? vector);
  }

  /** Without a `diagonal`, the Dirichlet rows are empty. */
  private cut(factor: Factor, integralsOf: () => Integral[], diagonal: number | undefined): MatrixTerm {
    const {
      assembler,
      dirichlet: { constraints, oblique },
    } = this.weakForm;
    const integrals = integralsOf();
    const cleared = constraints.clearing({ diagonal: diagonal === undefined ? 0 : 1 });
    const [matrix, columns] = assembler.matrices(
      integrals,
      this.homogeneous ? [cleared] : [cleared, constraints.coupling],
    );
    if (diagonal === 0) for (const dof of constraints.dofs) matrix.values[matrix.rowPointers[dof]] = 0;
    // With zero Dirichlet values, only the energy of a state that breaks them asks for these columns.
    const coupling = lazy(() => columns ?? assembler.matrix(integralsOf(), constraints.coupling));
    oblique?.cut(matrix);
    return {
      factor,
      matrix,
      straight: oblique ? lazy(() => assembler.matrix(integralsOf(), cleared)) : () => matrix,
      coupling,
      symmetric: integrals.every(({ form }) => form.symmetric),
      semidefinite: integrals.every(isSemidefinite),
    };
  }

  /** What the Dirichlet values g add to the right-hand side: `diagonal` · g on their rows, and −A g on the others. */
  private dirichletLoad(diagonal: Factor, terms: readonly MatrixTerm[] | undefined): Field {
    const { constraints, values, oblique } = this.weakForm.dirichlet;
    const given = oblique ? sumFields(constraints.space.size, [values, oblique.values]) : values;
    const onAxes = (g: Float64Array): Float64Array => (oblique ? g.map((x, dof) => x * constraints.fixed[dof]) : g);
    const reaction = ({ matrix, straight, coupling }: MatrixTerm, g: Float64Array): Float64Array => {
      const load = coupling()
        .multiply(g)
        .map((value) => -value);
      if (!oblique) return this.clear(load);
      // Along a slider, the matrix has its own diagonal.
      const slid = constraints.clear(g.slice());
      axpy(-1, straight().multiply(slid), load);
      axpy(1, matrix.multiply(slid), this.clear(load));
      return load;
    };
    return {
      parameters: Parameters.merge(this.operator.parameters, given.parameters),
      evaluate: (mu) => {
        const g = given.evaluate(mu);
        const sum = new Float64Array(g.length);
        axpy(factorAt(diagonal, mu), onAxes(g), sum);
        for (const term of this.termsAt(mu)) axpy(factorAt(term.factor, mu), reaction(term, g), sum);
        return sum;
      },
      terms() {
        const parts = given.terms();
        if (!parts || !terms) return undefined;
        const touching = terms.filter(({ coupling }) => oblique ?? coupling().nnz > 0);
        return mergeTerms(
          parts.flatMap(({ factor, values }) => [
            { factor: multiplyFactors(diagonal, factor), values: () => onAxes(values()) },
            ...touching.map((term) => ({
              factor: multiplyFactors(term.factor, factor),
              values: () => reaction(term, values()),
            })),
          ]),
        );
      },
    };
  }
}

function isSemidefinite({ form: { semidefinite, width }, data = new Float64Array(width).fill(1) }: Integral): boolean {
  if (!semidefinite) return false;
  for (let at = 0; at < data.length; at += width) if (!semidefinite(data, at)) return false;
  return true;
}
