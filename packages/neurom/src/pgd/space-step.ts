import { axpy, cholesky, CsrSum, dot, identity, matmul, matrix, type Matrix } from '@mor/linalg';
import type { StationaryModel } from '@mor/models';
import { row, rowsFrom } from '../rows.js';
import { damp } from './damped-solve.js';
import type { MeanEnergy } from './mean-energy.js';

/** The other factors change next, so a step need not be solved to the end. */
const REDUCTION = 0.2;
const MAX_ITERATIONS = 30;

/**
 * Minimises the energy over space modes: Σ_q C_q U A_q = F, where C_q couples the modes through their parameter factors.
 * Conjugate gradients solve it, preconditioned by the mean coupling and the operator at the centre of the parameter space.
 * So training factorises one matrix, and where there is a single term the first iteration is exact.
 */
export class SpaceStep {
  /** How much of the central operator each matrix makes up. */
  private readonly importance: number[];
  private sum: CsrSum | undefined;

  constructor(
    private readonly energy: MeanEnergy,
    private readonly model: StationaryModel,
  ) {
    const { system, network } = energy;
    const centre = network.parameterSpace.parameters.flatten(network.parameterSpace.center());
    const coefficients = Array.from(centre, (x, k) => system.stiffness.factors(k, Float64Array.of(x)).data);
    const diagonals = system.stiffness.parts.map((part) => part.whole.diagonal());
    const central = new Float64Array(network.dofs);
    system.stiffness.owner.forEach((q, t) =>
      axpy(
        coefficients.reduce((all, each) => all * each[t], 1),
        diagonals[q],
        central,
      ),
    );
    const inverse = central.map((entry) => 1 / entry);
    for (const dof of system.held) inverse[dof] = 0;
    this.importance = diagonals.map((diagonal) => dot(diagonal, inverse));
  }

  /** Updates the space modes from `first` on. Their values on held unknowns stay. */
  fit(first: number): void {
    const { network, system } = this.energy;
    const { modes, dofs, spaceModes } = network;
    const active = modes - first;
    const { stiffness, load } = this.energy.product(first, 'space');
    const couplings = system.stiffness.parts.map(() => matrix(active, modes));
    system.stiffness.owner.forEach((q, t) => axpy(1, row(stiffness, t), couplings[q].data));
    const precondition = this.preconditioner(couplings, first);
    const multiply = this.activeOperator(couplings, first);

    const residual = this.apply(couplings, spaceModes);
    for (let i = 0; i < residual.data.length; i++) residual.data[i] *= -1;
    system.load.owner.forEach((r, t) =>
      row(load, t).forEach((weight, a) => axpy(weight, system.load.parts[r], row(residual, a))),
    );

    const direction = matrix(active, dofs);
    let [initial, previous] = [0, Infinity];
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      const z = precondition(residual);
      const current = dot(residual.data, z);
      if (iteration === 0) initial = current;
      if (!(current > REDUCTION ** 2 * initial)) break;
      for (let i = 0, beta = current / previous; i < z.length; i++) direction.data[i] = z[i] + beta * direction.data[i];
      const image = multiply(direction);
      const curvature = dot(direction.data, image.data);
      if (!(curvature > 0)) break;
      axpy(current / curvature, direction.data, rowsFrom(spaceModes, first).data);
      if (couplings.length === 1) break;
      axpy(-current / curvature, image.data, residual.data);
      previous = current;
    }
    this.energy.spaceChanged(first);
  }

  /** The system's matrix for the modes from `first` on. For one mode alone, it is a single sparse matrix. */
  private activeOperator(couplings: Matrix[], first: number): (U: Matrix) => Matrix {
    const { parts } = this.energy.system.stiffness;
    if (couplings[0].shape[0] > 1 || parts.length === 1) {
      const active = couplings.map((C) => C.lo(0, first));
      return (U) => this.apply(active, U);
    }
    this.sum ??= new CsrSum(parts.map((part) => part.whole));
    const A = this.sum.combine(couplings.map((C) => C.data[first]));
    return (U) => A.multiplyRows(U);
  }

  private apply(couplings: Matrix[], U: Matrix): Matrix {
    const result = matrix(couplings[0].shape[0], U.shape[1]);
    this.energy.system.stiffness.parts.forEach((part, q) => part.addProduct(couplings[q], U, result));
    return result;
  }

  private preconditioner(couplings: Matrix[], first: number): (residual: Matrix) => Float64Array {
    const [active, modes] = couplings[0].shape;
    const all = new Float64Array(active * modes);
    couplings.forEach((C, q) => axpy(this.importance[q], C.data, all));
    const mean = all.filter((_, p) => p % modes >= first);
    const inverse = cholesky(matrix(active, active, damp(active, mean))).solveRows(identity(active));
    const { operator } = this.model;
    const centre = this.energy.network.parameterSpace.center();
    return (residual) => {
      const mixed = operator.range.fromNdarray(matmul(inverse, residual), { copy: false });
      return this.clearHeld(operator.applyInverse(mixed, centre).toNdarray()).data;
    };
  }

  private clearHeld(U: Matrix): Matrix {
    const [count, dofs] = U.shape;
    for (let m = 0; m < count; m++) for (const dof of this.energy.system.held) U.data[m * dofs + dof] = 0;
    return U;
  }
}
