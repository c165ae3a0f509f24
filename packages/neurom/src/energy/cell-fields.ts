import { ExpressionFunction } from '@mor/functions';
import { vonMises } from '@mor/materials';
import { GradientRecovery, lawStresses } from '@mor/surrogate/internal';
import type { MeshNN } from '../network/mesh-nn.js';
import { lawOf, type Solid } from './solid.js';

/** The entries of a symmetric tensor in each dimension, out of xx, yy, zz, xy, yz, xz. */
const ENTRIES = [[0], [0, 1, 3], [0, 1, 2, 3, 4, 5]];
const ROWS = [0, 1, 2, 0, 1, 0];
const COLUMNS = [0, 1, 2, 1, 2, 2];

/** Values at the centre of each cell. Tensors hold xx in 1D; xx, yy, xy in 2D; and xx, yy, zz, xy, yz, xz in 3D. */
export interface CellFields {
  /** The symmetric part of ∇u. */
  readonly strain: Float64Array;
  /** The true stress of the solid's law. */
  readonly stress: Float64Array;
  /** In 2D it includes the stress across the plane. */
  readonly vonMises: Float64Array;
}

/** The strains and stresses of a displacement. */
export function cellFields({ mesh, values }: MeshNN, solid: Solid): CellFields {
  const { dimension: d, cellCount } = mesh;
  const entries = ENTRIES[d - 1];
  const tensors = (): Float64Array => new Float64Array(cellCount * entries.length);
  const fields = { strain: tensors(), stress: tensors(), vonMises: new Float64Array(cellCount) };
  const modulus = new ExpressionFunction(String(solid.E), { coordinates: ['x', 'y', 'z'].slice(0, d) });
  const recovery = GradientRecovery.atCentres(mesh);
  const states = {
    H: new Float64Array(recovery.size),
    E: modulus.evaluateFlat(mesh.centroids()),
    nu: new Float64Array(cellCount).fill(solid.nu ?? 0),
    tensors: new Float64Array(6 * cellCount),
  };
  recovery.apply(values, states.H);
  lawStresses({ from: 0, to: cellCount }, { law: lawOf(solid), dimension: d }, states);
  for (let cell = 0; cell < cellCount; cell++) {
    const H = states.H.subarray(cell * d * d, (cell + 1) * d * d);
    const stress = states.tensors.subarray(6 * cell, 6 * cell + 6);
    fields.vonMises[cell] = vonMises(stress);
    entries.forEach((n, i) => {
      fields.strain[cell * entries.length + i] = (H[ROWS[n] * d + COLUMNS[n]] + H[COLUMNS[n] * d + ROWS[n]]) / 2;
      fields.stress[cell * entries.length + i] = stress[n];
    });
  }
  return fields;
}
