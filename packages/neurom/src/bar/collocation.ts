import { InputError } from '@mor/core';
import { type DataFunction } from '@mor/functions';
import { CsrMatrix, SingularMatrixError, sparseCholesky } from '@mor/linalg';
import { type Mesh, PointLocator, referenceElement } from '@mor/mesh';
import { evenPoints } from './analytic.js';

/** One field at a collocation point: its unknowns, and their shape functions with the derivatives in ξ. */
interface Trace {
  readonly dofs: number[];
  readonly shape: Float64Array;
  readonly slope: Float64Array;
}

interface Point {
  /** The vertices of its cell, and how far it lies from the first to the second. */
  readonly ends: readonly [number, number];
  readonly along: number;
  /** Its weight in the mean, per length of its cell. */
  readonly density: number;
  readonly u: Trace;
  readonly q: Trace;
}

/** A residual Σ coefficientsᵢ values[dofsᵢ] + constant, and its weight in the loss. */
interface Residual {
  readonly dofs: number[];
  readonly coefficients: number[];
  readonly constant: number;
  readonly weight: number;
}

/**
 * The loss wₚ mean (q′ + f)² + w꜀ mean (q − u′)² for two fields on the same cells. The unknowns of q follow those of u.
 * Points start evenly spaced, and keep their place in their cell as it moves.
 */
export class Collocation {
  private readonly points: Point[];
  private readonly size: number;

  /** `source` is f = b / (A E). `held` gives the imposed values by unknown. */
  constructor(
    [uMesh, qMesh]: readonly Mesh[],
    private readonly source: DataFunction,
    private readonly held: ReadonlyMap<number, number>,
    private readonly settings: { pointsPerElement: number; equilibriumWeight: number; constitutiveWeight: number },
  ) {
    const locator = new PointLocator(uMesh);
    const trace = (
      { blocks: [{ type, connectivity }] }: Mesh,
      cell: number,
      xi: Float64Array,
      offset: number,
    ): Trace => {
      const element = referenceElement(type);
      const [shape, slope] = [0, 1].map(() => new Float64Array(element.nodeCount));
      element.shape(xi, shape);
      element.gradient(xi, slope);
      return { dofs: Array.from(shape, (_, a) => offset + connectivity[cell * shape.length + a]), shape, slope };
    };
    const count = Math.max(settings.pointsPerElement * uMesh.cellCount, 2);
    this.size = uMesh.nodeCount + qMesh.nodeCount;
    this.points = Array.from(evenPoints(uMesh, count), (x) => {
      const {
        cell,
        local,
        nodes: [from, to],
      } = locator.locate([x])!;
      return {
        ends: [from, to],
        along: (1 + local[0]) / 2,
        density: 1 / (count * (uMesh.nodes[to] - uMesh.nodes[from])),
        u: trace(uMesh, cell, local, 0),
        q: trace(qMesh, cell, local, uMesh.nodeCount),
      };
    });
  }

  /** The best values on these nodes of u, and their loss. Adds the gradient of that loss in the nodes to `gradient`. */
  fit(nodes: Float64Array, gradient?: Float64Array): { values: Float64Array; loss: number } {
    const { equilibriumWeight, constitutiveWeight } = this.settings;
    const x = Float64Array.from(
      this.points,
      ({ ends: [from, to], along }) => nodes[from] + along * (nodes[to] - nodes[from]),
    );
    const sources = this.source.evaluateFlat(x);
    const residuals = this.points.map(({ ends: [from, to], density, u, q }, p): Residual[] => {
      const length = nodes[to] - nodes[from];
      const derivative = ({ slope }: Trace, sign: number): number[] =>
        Array.from(slope, (value) => (sign * 2 * value) / length);
      return [
        {
          dofs: q.dofs,
          coefficients: derivative(q, 1),
          constant: sources[p],
          weight: equilibriumWeight * density * length,
        },
        {
          dofs: [...q.dofs, ...u.dofs],
          coefficients: [...q.shape, ...derivative(u, -1)],
          constant: 0,
          weight: constitutiveWeight * density * length,
        },
      ];
    });
    const values = this.solve(residuals.flat());

    const slopes = gradient && this.source.derivative(0).evaluateFlat(x);
    const sum = (dofs: number[], weights: ArrayLike<number>): number =>
      dofs.reduce((all, dof, i) => all + weights[i] * values[dof], 0);
    let loss = 0;
    this.points.forEach(({ ends: [from, to], along, q }, p) => {
      const [balance, link] = residuals[p];
      const dq = sum(balance.dofs, balance.coefficients);
      const [first, second] = [dq + sources[p], sum(link.dofs, link.coefficients)];
      const share = balance.weight * first ** 2 + link.weight * second ** 2;
      loss += share;
      if (!gradient || !slopes) return;
      // The values are optimal, so their own change does not count.
      const du = sum(q.dofs, q.shape) - second;
      const byLength =
        (share - 2 * balance.weight * first * dq + 2 * link.weight * second * du) / (nodes[to] - nodes[from]);
      const byPosition = 2 * balance.weight * first * slopes[p];
      gradient[from] += (1 - along) * byPosition - byLength;
      gradient[to] += along * byPosition + byLength;
    });
    return { values, loss };
  }

  private solve(residuals: readonly Residual[]): Float64Array {
    const { held, size } = this;
    const [rows, columns, entries] = [[...held.keys()], [...held.keys()], [...held].map(() => 1)];
    const load = new Float64Array(size);
    for (const [dof, value] of held) load[dof] = value;
    for (const { dofs, coefficients, constant, weight } of residuals) {
      const known = dofs.reduce((all, dof, i) => all + coefficients[i] * (held.get(dof) ?? 0), constant);
      const free = [...dofs.keys()].filter((i) => !held.has(dofs[i]));
      for (const i of free) {
        load[dofs[i]] -= weight * coefficients[i] * known;
        for (const j of free) {
          rows.push(dofs[i]);
          columns.push(dofs[j]);
          entries.push(weight * (coefficients[i] * coefficients[j]));
        }
      }
    }
    try {
      return sparseCholesky(CsrMatrix.fromTriplets(size, size, rows, columns, entries)).solve(load);
    } catch (cause) {
      if (!(cause instanceof SingularMatrixError)) throw cause;
      throw new InputError(
        'The two fields are not determined. Use more points per element, and give two conditions, one of them on u.',
        { cause },
      );
    }
  }
}
