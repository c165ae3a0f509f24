import type { Mu, Parameters } from '@mor/functions';
import { axpy, dot, norm } from '@mor/linalg';
import { PointSet } from './point-set.js';
import type { KernelProblem } from './problem.js';

/** A full solution. */
export interface Snapshot {
  readonly mu: Mu;
  readonly values: Float64Array;
  readonly u: Float64Array;
  /** At the probed points of each kernel. */
  readonly fluxes: readonly Float64Array[];
  readonly sizes: Sizes;
}

/** The nodal norm, that in the typical stiffness, the root of the work of the terms, and the norm of each kind of flux. */
type Sizes = Readonly<Record<string, number>>;

/** The relative errors of a solution, in its nodal values and in its stress or flux. */
export interface Errors {
  readonly nodal: number;
  readonly flux: number;
}

/** Fluxes are compared at so many points of each kernel. */
const PROBES = 2000;
/** A small solution is judged against this share of the median. */
const FLOOR = 0.01;
const GOLDEN = 0.6180339887498949;

/** The full solutions of a training, and the distance of other states from them. */
export class Snapshots {
  readonly all: Snapshot[] = [];
  readonly sets: readonly PointSet[];
  private readonly probes: readonly PointSet[];
  /** Kernels of one name give one field, such as the stress of all materials. */
  private readonly fields: readonly string[];

  constructor(
    private readonly problem: KernelProblem,
    private readonly parameters: Parameters,
  ) {
    this.sets = problem.quadratures.map((quadrature) => new PointSet(quadrature, parameters));
    this.probes = this.sets.map((set) => {
      const count = set.weights.length;
      if (count <= PROBES) return set;
      return set.select(Array.from({ length: PROBES }, (_, k) => Math.floor(count * ((k * GOLDEN) % 1))));
    });
    this.fields = [...new Set(problem.quadratures.map(({ kernel }) => kernel.name))];
  }

  add(mu: Mu, u: Float64Array): Snapshot {
    const values = this.parameters.flatten(mu);
    const fluxesOn = (set: PointSet): Float64Array =>
      set.fluxes(u, values) ?? new Float64Array(set.weights.length * set.width);
    const works = [
      ...this.sets.map((set) => dot(u, set.addForces(fluxesOn(set), new Float64Array(u.length)))),
      ...this.problem.operator.map(({ coefficient, values: A }) => coefficient.evaluate(mu) * dot(u, A.multiply(u))),
    ];
    const fluxes = this.probes.map(fluxesOn);
    const sizes = {
      nodal: norm(u),
      energy: this.energyNorm(u),
      work: Math.sqrt(works.reduce((sum, work) => sum + Math.abs(work), 0)),
      ...this.fluxNorms(fluxes),
    };
    const snapshot = { mu, values, u, fluxes, sizes };
    this.all.push(snapshot);
    return snapshot;
  }

  /** The size that errors are relative to. It is 1 where all solutions vanish. */
  sizeOf({ sizes }: Snapshot, measure: string): number {
    const others = Float64Array.from(this.all, (other) => other.sizes[measure]).filter((size) => size > 0);
    return others.length > 0 ? Math.max(sizes[measure], FLOOR * others.sort()[others.length >> 1]) : 1;
  }

  errorsOf(u: Float64Array | undefined, snapshot: Snapshot): Errors {
    const fluxes = u && this.probes.map((probe) => probe.fluxes(u, snapshot.values));
    if (!u || !fluxes?.every((flux) => flux !== undefined)) return { nodal: Infinity, flux: Infinity };
    const difference = u.slice();
    axpy(-1, snapshot.u, difference);
    fluxes.forEach((flux, k) => axpy(-1, snapshot.fluxes[k], flux));
    // The flux of the linear terms is measured by its energy.
    const distances = {
      ...this.fluxNorms(fluxes),
      energy: this.problem.operator.length > 0 ? this.energyNorm(difference) : 0,
    };
    return {
      nodal: norm(difference) / this.sizeOf(snapshot, 'nodal'),
      flux: Math.max(...Object.entries(distances).map(([name, distance]) => distance / this.sizeOf(snapshot, name))),
    };
  }

  energyNorm(u: Float64Array): number {
    return Math.sqrt(Math.max(0, dot(u, this.problem.stiffness.multiply(u))));
  }

  private fluxNorms(fluxes: readonly Float64Array[]): Sizes {
    const squares = Object.fromEntries(this.fields.map((name) => [name, 0]));
    this.probes.forEach(({ weights, width, quadrature }, k) => {
      let sum = 0;
      for (let i = 0; i < fluxes[k].length; i++) sum += weights[Math.floor(i / width)] * fluxes[k][i] ** 2;
      squares[quadrature.kernel.name] += (sum * quadrature.weights.length) / weights.length;
    });
    return Object.fromEntries(this.fields.map((name) => [name, Math.sqrt(squares[name])]));
  }
}
