// Data that are known at the nodes, such as a computed temperature.
import { Parameters } from '@mor/functions';
import { axpy, type CsrMatrix } from '@mor/linalg';
import { CellValues } from '@mor/mesh';
import type { Assembler } from './assembler.js';
import { factorAt, type Field, lazy, mergeTerms, multiplyFactors } from './field.js';
import type { Form, FormPoints } from './forms.js';
import type { Region } from './region.js';
import type { ParametricIntegral } from './weak-form.js';

/** One value for each node, interpolated at the points where a form takes its data. */
export function interpolate(region: Region, form: FormPoints, nodal: Float64Array): Float64Array {
  const values = new Float64Array(region.points(form).length / region.mesh.dimension);
  let at = 0;
  for (const block of region.blocks) {
    const { connectivity } = block;
    const { shape, nodeCount: n, pointCount } = new CellValues(region.mesh, block, region.dataRule(block, form));
    for (let first = 0; first < connectivity.length; first += n) {
      for (let q = 0; q < pointCount; q++, at++) {
        for (let a = 0; a < n; a++) values[at] += shape[q * n + a] * nodal[connectivity[first + a]];
      }
    }
  }
  return values;
}

/**
 * The vector of a linear form whose data are those of `perUnit` times a `nodal` field. Each term of `perUnit` is
 * integrated once, as a matrix, so that a nodal field costs a product and no quadrature. Undefined if it has no terms.
 */
export function coupledLoad(assembler: Assembler, perUnit: ParametricIntegral, nodal: Field): Field | undefined {
  const { size, components } = assembler.space;
  const form = couplingForm(perUnit.form, components);
  const skipColumns = new Uint8Array(size).map((_, dof) => Number(dof % components > 0));
  const couplings = perUnit.field.terms()?.map(({ factor, values }) => ({
    factor,
    matrix: lazy(() => assembler.matrix([{ form, region: perUnit.region, data: values() }], { skipColumns })),
  }));
  if (!couplings) return undefined;
  const apply = (matrix: CsrMatrix, values: Float64Array): Float64Array => {
    const spread = new Float64Array(size);
    for (let node = 0; node < values.length; node++) spread[node * components] = values[node];
    return matrix.multiply(spread);
  };
  return {
    parameters: Parameters.merge(perUnit.field.parameters, nodal.parameters),
    evaluate(mu) {
      const values = nodal.evaluate(mu);
      const sum = new Float64Array(size);
      for (const { factor, matrix } of couplings) axpy(factorAt(factor, mu), apply(matrix(), values), sum);
      return sum;
    },
    terms() {
      const products = nodal.terms()?.flatMap((term) =>
        couplings.map(({ factor, matrix }) => ({
          factor: multiplyFactors(factor, term.factor),
          values: () => apply(matrix(), term.values()),
        })),
      );
      return products && mergeTerms(products);
    },
  };
}

/** A linear form whose data are multiplied by the first component of u. */
function couplingForm({ width, degree, everyPoint, add }: Form, components: number): Form {
  let load = new Float64Array(0);
  return {
    width,
    degree,
    everyPoint,
    add(cell, q, data, at, out) {
      const { nodeCount: n, shape } = cell;
      const count = n * components;
      load = load.length === count ? load.fill(0) : new Float64Array(count);
      add(cell, q, data, at, load);
      for (let v = 0; v < count; v++) {
        for (let b = 0; b < n; b++) out[v * count + b * components] += load[v] * shape[q * n + b];
      }
    },
  };
}
