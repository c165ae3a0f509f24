import { matrix, type Matrix } from '@mor/linalg';
import { factorBasis, factorNodes } from '@mor/surrogate';

/** The factors of all modes along one parameter: piecewise polynomials on one grid. */
export class InterpPara {
  constructor(
    /** The ends of the elements, ascending. */
    readonly nodes: Float64Array,
    readonly order: number,
    /** One row per mode, one column per entry of `points()`. */
    readonly values: Matrix = matrix(0, (nodes.length - 1) * order + 1),
  ) {}

  /** The parameter values at which `values` are given: the Gauss-Lobatto points of each element. */
  points(): Float64Array {
    return factorNodes(this.nodes, this.order);
  }

  /** Returns each mode's factor at each point, as a (modes, points) matrix. */
  evaluate(points: ArrayLike<number>): Matrix {
    const [modes, size] = this.values.shape;
    const values = this.values.data;
    const result = matrix(modes, points.length);
    const basis = new Float64Array(this.order + 1);
    for (let s = 0; s < points.length; s++) {
      const first = factorBasis(this.nodes, this.order, points[s], basis);
      for (let m = 0; m < modes; m++) {
        let sum = 0;
        for (let j = 0; j < basis.length; j++) sum += basis[j] * values[m * size + first + j];
        result.data[m * points.length + s] = sum;
      }
    }
    return result;
  }

  /** The same factors, interpolated on another grid. */
  resampled(nodes: Float64Array, order: number): InterpPara {
    return new InterpPara(nodes, order, this.evaluate(factorNodes(nodes, order)));
  }
}
