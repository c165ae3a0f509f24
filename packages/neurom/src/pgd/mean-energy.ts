import { dot, gemm, matmul, matrix, type Matrix } from '@mor/linalg';
import { flatNames } from '../network/axes.js';
import type { NeuROM } from '../network/neurom.js';
import { row, rowsFrom } from '../rows.js';
import { gaussRule, nodalRule, type ParameterRule, stressEnds } from './parameter-rule.js';
import type { SeparatedSystem } from './separated-system.js';

/**
 * One factor's share of every term of the energy, for the modes from some `first` on ("active") against all modes.
 * The energy is the sum of the entrywise product of the shares of space and of all parameters.
 */
export interface Share {
  /** (stiffness terms, active × modes) */
  readonly stiffness: Matrix;
  /** (load terms, active) */
  readonly load: Matrix;
}

/** The system's factors along one parameter at some points, one row per term. */
export interface SampledSystem {
  readonly points: Float64Array;
  readonly stiffness: Matrix;
  readonly load: Matrix;
}

interface Axis extends ParameterRule, SampledSystem {
  readonly nodes: Float64Array;
  readonly order: number;
  /** The weights of the true mean. */
  readonly evenWeights: Float64Array;
}

/**
 * The mean over μ of ½ uᵀ A(μ) u − f(μ)ᵀ u for a network, kept in separated form.
 * Whoever changes the network's weights says so, and only that factor's share is computed again.
 */
export class MeanEnergy {
  private readonly axes: (Axis | undefined)[] = [];
  private readonly shares: ({ first: number; modes: number; share: Share } | undefined)[] = [];
  /** Uₘᵀ A_q Uₙ for each matrix, right for the first `projected` modes. */
  private projections: Float64Array[] = [];
  private projected = 0;

  /** With `nodal`, means use each factor's own points and stress the ends of its range; otherwise, Gauss points. */
  constructor(
    readonly network: NeuROM,
    readonly system: SeparatedSystem,
    readonly nodal: boolean,
  ) {}

  spaceChanged(first: number): void {
    this.projected = Math.min(this.projected, first);
  }

  parameterChanged(k: number): void {
    this.shares[k] = undefined;
  }

  sample(k: number, points: Float64Array): SampledSystem {
    return { points, stiffness: this.system.stiffness.factors(k, points), load: this.system.load.factors(k, points) };
  }

  /** The value that training lowers. */
  value(): number {
    return total(this.product(0));
  }

  /** The mean in which all parameter values count alike. */
  evenValue(): number {
    const result = this.emptyShare(0);
    this.fillSpaceShare(0, result);
    this.network.parameterModes.forEach((_, k) => multiplyShare(result, this.means(k, 0, this.axis(k).evenWeights)));
    return total(result);
  }

  /** The entrywise product of all shares but that of `except`: a parameter's index, or space. */
  product(first: number, except?: number | 'space'): Share {
    const result = this.emptyShare(first);
    if (except === 'space') {
      result.stiffness.data.fill(1);
      result.load.data.fill(1);
    } else this.fillSpaceShare(first, result);
    for (let k = 0; k < this.network.parameterModes.length; k++) {
      if (k !== except) multiplyShare(result, this.parameterShare(k, first));
    }
    return result;
  }

  private emptyShare(first: number): Share {
    const { modes } = this.network;
    const { stiffness, load } = this.system;
    return {
      stiffness: matrix(stiffness.owner.length, (modes - first) * modes),
      load: matrix(load.owner.length, modes - first),
    };
  }

  private fillSpaceShare(first: number, out: Share): void {
    const { spaceModes, modes } = this.network;
    const { stiffness, load } = this.system;
    this.project();
    stiffness.owner.forEach((q, t) => row(out.stiffness, t).set(this.projections[q].subarray(first * modes)));
    const work = load.parts.map((f) =>
      Float64Array.from({ length: modes - first }, (_, a) => dot(f, row(spaceModes, first + a))),
    );
    load.owner.forEach((r, t) => row(out.load, t).set(work[r]));
  }

  private project(): void {
    const { spaceModes, modes } = this.network;
    const known = Math.min(this.projected, modes);
    const before = Math.sqrt(this.projections[0]?.length ?? 0);
    if (known === modes && before === modes) return;
    const changed = rowsFrom(spaceModes, known);
    this.projections = this.system.stiffness.parts.map((part, q) => {
      const old = this.projections[q];
      const P = before === modes ? old : new Float64Array(modes * modes);
      if (P !== old)
        for (let m = 0; m < known; m++) for (let n = 0; n < known; n++) P[m * modes + n] = old[m * before + n];
      if (known < modes) P.set(part.project(changed, spaceModes).data, known * modes);
      for (let m = known; m < modes; m++) for (let n = 0; n < m; n++) P[n * modes + m] = P[m * modes + n];
      return P;
    });
    this.projected = modes;
  }

  private parameterShare(k: number, first: number): Share {
    const { modes } = this.network;
    const cached = this.shares[k];
    if (cached?.first === first && cached.modes === modes) return cached.share;
    const share = this.means(k, first, this.axis(k).weights);
    this.shares[k] = { first, modes, share };
    return share;
  }

  private means(k: number, first: number, weights: Float64Array): Share {
    const { modes, parameterModes } = this.network;
    const { points, stiffness, load } = this.axis(k);
    const values = this.nodal ? parameterModes[k].values : parameterModes[k].evaluate(points);
    const weighted = scaleColumns(rowsFrom(values, first), weights, matrix(modes - first, points.length));
    const share = { stiffness: this.emptyShare(first).stiffness, load: matmul(load, weighted.transpose(1, 0)) };
    fillMeans(stiffness, weighted, values, share.stiffness);
    return share;
  }

  /** The quadrature rule of parameter `k`, and the system sampled on it. */
  axis(k: number): Axis {
    const { parameterModes, parameterSpace } = this.network;
    const factor = parameterModes[k];
    const cached = this.axes[k];
    if (cached?.nodes === factor.nodes && cached.order === factor.order) return cached;
    const name = flatNames(parameterSpace)[k];
    const { points, weights: evenWeights } = (this.nodal ? nodalRule : gaussRule)(
      factor,
      parameterSpace.isLogarithmic(name),
    );
    const weights = this.nodal ? stressEnds(evenWeights) : evenWeights;
    return (this.axes[k] = {
      ...this.sample(k, points),
      weights,
      evenWeights,
      nodes: factor.nodes,
      order: factor.order,
    });
  }
}

function total({ stiffness, load }: Share): number {
  const sum = ({ data }: Matrix): number => {
    let result = 0;
    for (let i = 0; i < data.length; i++) result += data[i];
    return result;
  };
  return sum(stiffness) / 2 - sum(load);
}

function multiplyShare(target: Share, factor: Share): void {
  multiplyInto(target.stiffness.data, factor.stiffness.data);
  multiplyInto(target.load.data, factor.load.data);
}

function multiplyInto(target: Float64Array, factor: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] *= factor[i];
}

function scaleColumns(M: Matrix, scales: Float64Array, out: Matrix): Matrix {
  const [source, target] = [M.data, out.data];
  for (let p = 0; p < source.length;) for (let s = 0; s < scales.length; s++, p++) target[p] = source[p] * scales[s];
  return out;
}

/**
 * Row t of `out` becomes Σₛ αₜₛ vₛ aₛᵀ, over the columns of `V` and `A`.
 * Neighbouring terms of a moving interface differ at few points, so such a term starts from the one before.
 */
function fillMeans(alpha: Matrix, V: Matrix, A: Matrix, out: Matrix): void {
  const [[active, count], [modes]] = [V.shape, A.shape];
  const [v, a] = [V.data, A.data];
  const scaled = matrix(active, count);
  const column = new Float64Array(modes);
  for (let t = 0; t < alpha.shape[0]; t++) {
    const [factor, target] = [row(alpha, t), row(out, t)];
    const previous = row(alpha, Math.max(t - 1, 0));
    const changes: number[] = [];
    let cancels = false;
    for (let s = 0; s < count; s++) {
      if (factor[s] !== previous[s]) changes.push(s);
      cancels ||= Math.abs(factor[s]) < Math.abs(previous[s]);
    }
    if (t === 0 || cancels || 8 * changes.length > count) {
      gemm(scaleColumns(V, factor, scaled), A.transpose(1, 0), matrix(active, modes, target));
      continue;
    }
    target.set(row(out, t - 1));
    for (const s of changes) {
      for (let n = 0; n < modes; n++) column[n] = (factor[s] - previous[s]) * a[n * count + s];
      for (let m = 0; m < active; m++) {
        const weight = v[m * count + s];
        for (let n = 0; n < modes; n++) target[m * modes + n] += weight * column[n];
      }
    }
  }
}
