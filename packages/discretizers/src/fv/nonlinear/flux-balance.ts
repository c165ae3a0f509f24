import { type DataFunction, type Mu, Parameters } from '@mor/functions';
import { CsrMatrix, matrix, rowMajor } from '@mor/linalg';
import { MatrixOperator, Operator, type OperatorOptions, type Restriction } from '@mor/operators';
import { NdVectorSpace, type VectorArray } from '@mor/vectorarrays';
import type { NumericalConvectiveFlux } from '../fluxes/flux.js';
import { sample } from '../sampling.js';
import { Patch } from './patch.js';

/** The net outward flux of each cell of a patch, divided by its volume. */
export class FluxBalance extends Operator {
  readonly #patch: Patch;
  readonly #flux: NumericalConvectiveFlux;
  readonly #dirichletData: DataFunction;
  // Time stepping applies the operator thousands of times, so its work arrays are made once.
  readonly #states: Float64Array;
  readonly #data: Float64Array;
  readonly #balances: Float64Array;

  constructor(
    patch: Patch,
    flux: NumericalConvectiveFlux,
    dirichletData: DataFunction,
    { name, solver }: OperatorOptions,
  ) {
    super({
      source: new NdVectorSpace(patch.sourceCells.length),
      range: new NdVectorSpace(patch.rows.length),
      linear: false,
      parameters: Parameters.merge(flux.parameters, dirichletData.parameters),
      name,
      solver,
    });
    this.#patch = patch;
    this.#flux = flux;
    this.#dirichletData = dirichletData;
    this.#states = new Float64Array(patch.stateCount);
    this.#data = new Float64Array(flux.dataLength(patch.stateCount));
    this.#balances = new Float64Array(patch.stateCount);
    if (dirichletData.parameters.dimension === 0) this.#loadDirichletData();
  }

  apply(U: VectorArray, mu?: Mu): VectorArray {
    this.source.check(U, 'The argument');
    const vectors = rowMajor(U.toNdarray({ copy: false }));
    const result = matrix(U.length, this.range.dim);
    const { dim } = this.source;
    for (let k = 0; k < U.length; k++) {
      const states = this.#loadStates(U.length === 1 ? vectors : vectors.subarray(k * dim, (k + 1) * dim), mu);
      this.#flux.evaluateStage1(states, mu, this.#data);
      this.#flux.evaluateStage2(states, this.#data, this.#patch.faces, this.#balances.fill(0));
      divideByVolumes(this.#patch, this.#balances, result.data, k * this.range.dim);
    }
    return this.range.fromNdarray(result, { copy: false });
  }

  override jacobian(U: VectorArray, mu?: Mu): Operator {
    this.checkPoint(U);
    const patch = this.#patch;
    const { inner, outer, strides, counts } = patch.faces;
    const slope = this.#flux.linearize(this.#loadStates(U.toArray(), mu), mu, patch.faces);
    const capacity = 4 * counts.reduce((sum, count) => sum + count, 0);
    const [rows, columns, values] = [new Int32Array(capacity), new Int32Array(capacity), new Float64Array(capacity)];
    let count = 0;
    const add = (row: number, column: number, value: number): void => {
      rows[count] = row;
      columns[count] = column;
      values[count++] = value;
    };
    const addFace = (i: number, o: number, column: number, value: number): void => {
      if (column < 0) return;
      add(i, column, value);
      add(o, column, -value);
    };
    for (let run = 0; run < counts.length; run++) {
      for (let k = 0, i = inner[run], o = outer[run]; k < counts[run]; k++, i += strides[run], o += strides[run]) {
        addFace(i, o, i, slope(i, 1, run));
        addFace(i, o, patch.columnOf(o), slope(o, -1, run));
      }
    }
    const triplets = [rows.subarray(0, count), columns.subarray(0, count), values.subarray(0, count)] as const;
    const J = CsrMatrix.fromTriplets(patch.stateCount, this.source.dim, ...triplets).selectRows(patch.rows);
    for (let row = 0; row < J.rows; row++) {
      for (let p = J.rowPointers[row]; p < J.rowPointers[row + 1]; p++) J.values[p] *= patch.inverseVolumes[row];
    }
    return new MatrixOperator(J, { name: `the Jacobian of ${this.name}`, solver: this.solver });
  }

  /** Needs only the cells that share a face with `dofs`. */
  override restricted(dofs: ArrayLike<number>): Restriction {
    this.range.checkDofs(dofs);
    const { grid, cells, stateOf } = this.#patch;
    const patch = Patch.of(
      grid,
      Int32Array.from(dofs, (dof) => cells[dof]),
    );
    return {
      operator: new FluxBalance(patch, this.#flux, this.#dirichletData, { name: this.name }),
      sourceDofs: patch.sourceCells.map(stateOf),
    };
  }

  /** @internal Each face of a cell gives two sites, one for the state on either side. */
  override pointwise(dofs: Int32Array): ReturnType<NonNullable<Operator['pointwise']>> {
    const formula = this.#flux.halfFormula?.();
    if (!formula) return undefined;
    const { grid, cells, stateOf } = this.#patch;
    const { dimension: d, inside, outside, types, areas, volumes, normals, midpoints } = grid;
    const sites = Array.from(dofs).flatMap((dof, row) =>
      [...new Set(grid.facesOf(cells[dof]))].flatMap((face) => {
        if (types[face] === 'neumann' || types[face] === 'robin') return [];
        const sign = Number(inside[face] === cells[dof]) - Number(outside[face] === cells[dof]);
        const weight = (sign * areas[face]) / volumes[cells[dof]];
        const normal = [0, 1, 2].map((k) => (k < d ? normals[face * d + k] : 0));
        const beyond =
          outside[face] < 0 && types[face] === 'dirichlet'
            ? this.#dirichletData.at(midpoints.subarray(face * d, (face + 1) * d))
            : stateOf(outside[face] < 0 ? inside[face] : outside[face]);
        return [
          { row, weight, state: stateOf(inside[face]), normal },
          { row, weight: -weight, state: beyond, normal: normal.map((component) => -component) },
        ];
      }),
    );
    return { formula, sites };
  }

  #loadStates(u: Float64Array, mu: Mu | undefined): Float64Array {
    const states = this.#states;
    const { repeated } = this.#patch;
    states.set(u);
    if (this.#dirichletData.parameters.dimension > 0) this.#loadDirichletData(mu);
    for (let i = 0, at = states.length - repeated.length; i < repeated.length; i++) states[at++] = u[repeated[i]];
    return states;
  }

  #loadDirichletData(mu?: Mu): void {
    this.#states.set(sample('dirichletData', this.#dirichletData, this.#patch.dirichletPoints, mu), this.source.dim);
  }
}

function divideByVolumes(
  { rows, inverseVolumes }: Patch,
  balances: Float64Array,
  out: Float64Array,
  start: number,
): void {
  for (let row = 0; row < rows.length; row++) out[start + row] = balances[rows[row]] * inverseVolumes[row];
}
