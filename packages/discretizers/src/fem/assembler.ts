import { InputError } from '@mor/core';
import type { CsrMatrix } from '@mor/linalg';
import { BlockSum } from './block-sum.js';
import { cellOrder } from './cell-order.js';
import type { Selection } from './constraints.js';
import { vanishes } from './field.js';
import type { Form } from './forms.js';
import type { FunctionSpace } from './function-space.js';
import { enterCell, type Region } from './region.js';

/** A form over a region, with its data. */
export interface Integral {
  readonly form: Form;
  readonly region: Region;
  /** `form.width` values for each of `region.points(form)`. Without it, all are 1. */
  readonly data?: Float64Array | undefined;
}

/** Receives the vector or matrix of the cell whose `count` nodes start at `nodes[first]`. */
type Scatter = (nodes: Int32Array, first: number, count: number, local: Float64Array) => void;

/** Whether such a cell is to be integrated. */
type Filter = (nodes: Int32Array, first: number, count: number) => boolean;

/** Sums integrals over cells into the vectors and matrices of a function space. */
export class Assembler {
  #sum: BlockSum | undefined;

  constructor(readonly space: FunctionSpace) {}

  /** The vector of a sum of linear forms. */
  vector(integrals: readonly Integral[]): Float64Array {
    const { size, components } = this.space;
    const vector = new Float64Array(size);
    const scatter: Scatter = (nodes, first, count, local) => {
      for (let a = 0; a < count; a++) {
        for (let i = 0; i < components; i++) vector[nodes[first + a] * components + i] += local[a * components + i];
      }
    };
    for (const integral of integrals) this.integrate(integral, 1, scatter);
    return vector;
  }

  /** The vector Aᵀ w of a sum of bilinear forms, without the matrix. Cells on which w is zero cost nothing. */
  action(integrals: readonly Integral[], w: Float64Array): Float64Array {
    const { size, components } = this.space;
    const vector = new Float64Array(size);
    const dofs: number[] = [];
    const isWanted: Filter = (nodes, first, count) => {
      dofs.length = 0;
      for (let a = 0; a < count; a++) for (let i = 0; i < components; i++) dofs.push(nodes[first + a] * components + i);
      return dofs.some((dof) => w[dof] !== 0);
    };
    for (const integral of integrals) {
      const { symmetric } = integral.form;
      const scatter: Scatter = (_nodes, _first, _count, local) => {
        const n = dofs.length;
        for (let v = 0; v < n; v++) {
          for (let u = 0; u < (symmetric ? v + 1 : n); u++) {
            vector[dofs[u]] += local[v * n + u] * w[dofs[v]];
            if (symmetric && u < v) vector[dofs[v]] += local[v * n + u] * w[dofs[u]];
          }
        }
      };
      this.integrate(integral, 2, scatter, isWanted);
    }
    return vector;
  }

  /** The matrix of a sum of bilinear forms, with a row for each test function. */
  matrix(integrals: readonly Integral[], selection: Selection = EVERYTHING): CsrMatrix {
    return this.matrices(integrals, [selection])[0];
  }

  /** Several selections from one matrix, which is integrated once. */
  matrices(integrals: readonly Integral[], selections: readonly Selection[]): CsrMatrix[] {
    const sum = (this.#sum ??= new BlockSum(this.space));
    try {
      for (const integral of integrals.filter(({ form }) => form.symmetric))
        this.integrate(integral, 2, sum.addLower.bind(sum));
      sum.mirror();
      for (const integral of integrals.filter(({ form }) => !form.symmetric))
        this.integrate(integral, 2, sum.add.bind(sum));
      // The first is the largest, and so is taken last.
      const others = selections.slice(1).map((selection) => sum.toMatrix(selection));
      return [sum.toMatrix(selections[0], { isLast: true }), ...others];
    } finally {
      sum.reset();
    }
  }

  private integrate({ form, region, data }: Integral, rank: 1 | 2, scatter: Scatter, isWanted?: Filter): void {
    const { mesh, components } = this.space;
    const { width, add, setUniform } = form;
    const expected = data && (region.points(form).length / mesh.dimension) * width;
    if (data && data.length !== expected) {
      throw new InputError(`The form needs ${expected} data values, ${width} at each point, but has ${data.length}.`);
    }
    const values = data ?? new Float64Array(width).fill(1);
    const perPoint = data && !region.isCentred(form) ? width : 0;
    let at = 0;
    for (const block of region.blocks) {
      const anyCell = region.cellValues(block, form);
      const simple = region.straightValues(block, form);
      const { nodeCount, pointCount, cellCount } = anyCell;
      const nodes = this.space.nodesOf(block);
      const local = new Float64Array((nodeCount * components) ** rank);
      const perCell = !data ? 0 : region.isCentred(form) ? width : pointCount * width;
      const addCell = (index: number, first: number): void => {
        const isStraight = simple?.straight[index] === 1;
        const isUniform = (isStraight || setUniform !== undefined) && repeats(values, first, first + perCell, width);
        const isSimple = isStraight && isUniform;
        const cell = isSimple ? simple.values : anyCell;
        enterCell(cell, index, mesh);
        if (isUniform && setUniform) {
          setUniform(cell, values, first, local);
          return scatter(nodes, index * nodeCount, nodeCount, local);
        }
        // A call to `fill` costs more than a short loop.
        if (local.length > 32) local.fill(0);
        else for (let i = 0; i < local.length; i++) local[i] = 0;
        for (let q = 0; q < cell.pointCount; q++) add(cell, q, values, isSimple ? first : first + q * perPoint, local);
        scatter(nodes, index * nodeCount, nodeCount, local);
      };
      const order = rank === 2 ? cellOrder(block, mesh, local.length) : undefined;
      for (let k = 0; k < cellCount; k++) {
        const index = order ? order[k] : k;
        const first = at + index * perCell;
        if (isWanted?.(nodes, index * nodeCount, nodeCount) === false) continue;
        if (!data || !vanishes(data, first, first + perCell)) addCell(index, first);
      }
      at += cellCount * perCell;
    }
  }
}

/** Whether a stretch of values repeats its first `width`. */
function repeats(values: Float64Array, start: number, end: number, width: number): boolean {
  for (let i = start + width; i < end; i++) if (values[i] !== values[i - width]) return false;
  return true;
}

const EVERYTHING: Selection = {};
