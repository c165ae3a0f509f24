import { fieldGradient } from '@mor/discretizers/internal';
import { CellValues, type Mesh, referenceElement } from '@mor/mesh';

/** ∇u at the centre of each cell, row-major. */
export function centreGradients(mesh: Mesh, u: Float64Array): Float64Array {
  const d = mesh.dimension;
  const gradients = new Float64Array(mesh.cellCount * d * d);
  const H = new Float64Array(d * d);
  let at = 0;
  for (const block of mesh.blocks) {
    const values = new CellValues(mesh, block, referenceElement(block.type).quadrature(1));
    for (let cell = 0; cell < values.cellCount; cell++, at += H.length) {
      values.reinit(cell);
      fieldGradient(values, 0, block.connectivity, cell * values.nodeCount, u, d, H);
      gradients.set(H, at);
    }
  }
  return gradients;
}
