import { type Mu, Parameters } from '@mor/functions';
import { axpy, type CsrMatrix } from '@mor/linalg';
import type { Integral } from '../fem/assembler.js';
import { lazy, rememberLast } from '../fem/field.js';
import { KernelTerm } from '../fem/kernel-term.js';
import { integralsAt, type ParametricIntegral, parametersOf } from '../fem/weak-form.js';
import { type NonlinearTerm, withoutStandIns } from '../physics/terms.js';
import type { TracedWeakForm } from '../physics/weak-form.js';
import type { Balance, Linearisation } from './balance.js';

/** The terms of one side of the heat equation: the powers, or the stored heat. */
interface Side {
  readonly linear: readonly ParametricIntegral[];
  /** Their matrices. One that changes with the time is apart, so that the other is assembled once. */
  readonly matrices: readonly ((mu: Mu) => CsrMatrix)[];
  readonly kernels: () => readonly { readonly name: string; readonly term: KernelTerm }[];
}

/** The discrete terms of nonlinear heat conduction: d/dt stored(u) + powers(u) = loads. */
export class HeatTerms {
  /** What the powers and the stored heat depend on. */
  readonly parameters: Parameters;
  private readonly powers: Side;
  private readonly storage: Side;

  constructor(
    private readonly weakForm: TracedWeakForm,
    private readonly variables: Parameters,
    ofKernels: Parameters,
  ) {
    const { bilinear, mass, nonlinear } = weakForm;
    this.parameters = Parameters.merge(ofKernels, parametersOf(withoutStandIns([...bilinear, ...mass])));
    this.powers = this.sideOf(
      bilinear,
      nonlinear.filter(({ isRate }) => !isRate),
    );
    this.storage = this.sideOf(
      mass,
      nonlinear.filter(({ isRate }) => isRate),
    );
  }

  /** The heat that each node holds, or why it is not known. */
  stored(u: Float64Array, mu: Mu): Float64Array | string {
    const heat = new Float64Array(u.length);
    return this.add(this.storage, u, mu, 1, heat) ?? heat;
  }

  /** The steady balance or, with a `rate` of 1 / Δt, that of an implicit Euler step. */
  balance(mu: Mu, rate = 0): Balance {
    const { constraints } = this.weakForm.dirichlet;
    return {
      constraints,
      symmetric: this.powers.kernels().every(({ term }) => term.kernel.symmetric),
      apply: (u) => {
        const out = new Float64Array(u.length);
        const fault =
          this.add(this.powers, u, mu, 1, out) ?? (rate ? this.add(this.storage, u, mu, rate, out) : undefined);
        for (const dof of constraints.dofs) out[dof] = u[dof];
        return fault ?? out;
      },
      linearise: (u) => this.linearise(u, mu, rate),
    };
  }

  /** The derivative of the powers, with 1 on the diagonal of its Dirichlet rows. */
  jacobian(u: Float64Array, mu: Mu): CsrMatrix {
    const { assembler, dirichlet } = this.weakForm;
    return assembler.matrix(this.tangents(this.powers, u, mu, 1), dirichlet.constraints.clearing({ columns: false }));
  }

  private linearise(u: Float64Array, mu: Mu, rate: number): Linearisation {
    const { assembler, dirichlet } = this.weakForm;
    const { constraints } = dirichlet;
    const integrals = this.tangents(this.powers, u, mu, 1);
    const feedback = new Float64Array(u.length);
    this.powers.kernels().forEach(({ term }, k) => {
      if (term.kernel.reads !== 'value') return;
      const gains = integrals[k].data!.map((slope) => Math.max(0, -slope));
      term.scatter(gains, 1, feedback);
    });
    if (rate) integrals.push(...this.tangents(this.storage, u, mu, rate));
    const [tangent, coupling] = assembler.matrices(integrals, [constraints.clearing(), constraints.coupling]);
    return { tangent, coupling, feedback: constraints.clear(feedback).some(Boolean) ? feedback : undefined };
  }

  private add(side: Side, u: Float64Array, mu: Mu, factor: number, out: Float64Array): string | undefined {
    for (const { name, term } of side.kernels()) {
      const fault = term.addForces(u, this.parameters.pick(mu), factor, out);
      if (fault !== undefined) return `in ${name} ${fault}`;
    }
    for (const matrix of side.matrices) axpy(factor, matrix(mu).multiply(u), out);
    return undefined;
  }

  /** Those of the kernels come first. */
  private tangents({ kernels, linear }: Side, u: Float64Array, mu: Mu, factor: number): Integral[] {
    return [
      ...kernels().map(({ term }) => term.tangent(u, this.parameters.pick(mu), factor)),
      ...integralsAt(linear, mu).map((integral) => ({ ...integral, data: integral.data!.map((x) => factor * x) })),
    ];
  }

  private sideOf(all: TracedWeakForm['bilinear'], nonlinear: readonly NonlinearTerm[]): Side {
    const { assembler } = this.weakForm;
    const linear = withoutStandIns(all);
    const matrices = [true, false]
      .map((varies) => linear.filter(({ field }) => field.parameters.has('t') === varies))
      .filter((terms) => terms.length > 0)
      .map((terms) => rememberLast(parametersOf(terms), (mu) => assembler.matrix(integralsAt(terms, mu))));
    const kernels = lazy(() =>
      nonlinear.map((integral) => ({ name: integral.entry.name, term: KernelTerm.of(integral, 1, this.variables) })),
    );
    return { linear, matrices, kernels };
  }
}
