import { matrix, type Matrix } from '@mor/linalg';
import { MatrixOperator, type Operator } from '@mor/operators';
import type { Assembler } from '../fem/assembler.js';
import { mapField, sumFields } from '../fem/field.js';
import { loadForm } from '../fem/forms.js';
import { AssembledOperator, combine } from '../fem/operators.js';
import { type QuadratureOption, Region } from '../fem/region.js';
import { datumOf, sampleExactly } from '../fem/sampling.js';
import type { ProblemOutput } from '../problems/stationary-problem.js';

/** The operator with one row for each output, affine if their weights are separable. */
export function outputFunctional(
  assembler: Assembler,
  outputs: readonly ProblemOutput[],
  quadrature: QuadratureOption,
): Operator | undefined {
  if (outputs.length === 0) return undefined;
  const { mesh, size } = assembler.space;
  const form = loadForm();
  const rows = outputs.map(({ kind, weight }, row) => {
    const region = new Region(mesh, kind === 'l2' ? mesh.blocks : mesh.boundary(), {
      quadratureOrder: quadrature.quadratureOrder,
    });
    return mapField(sampleExactly(datumOf(weight, `outputs[${row}].weight`), region.points(form)), (data) => {
      const entries = new Float64Array(outputs.length * size);
      entries.set(assembler.vector([{ form, region, data }]), row * size);
      return entries;
    });
  });
  const { parameters, terms, evaluate } = sumFields(outputs.length * size, rows);
  const name = 'the outputs';
  const toMatrix = (entries: Float64Array): Matrix => matrix(outputs.length, size, entries);
  const split = terms()?.map(({ factor, values }) => ({
    factor,
    operator: new MatrixOperator(toMatrix(values()), { name }),
  }));
  if (split) return combine(split, name);
  return new AssembledOperator([outputs.length, size], (mu) => toMatrix(evaluate(mu)), { parameters, name });
}
