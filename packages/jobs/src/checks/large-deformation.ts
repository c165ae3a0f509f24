import { CellValues, type Mesh, referenceElement } from '@mor/mesh';
import { atMu, extentOf, percent, short } from '../describe.js';
import type { Check } from './check.js';
import { largestSize, worstOf } from './probes.js';

/** Beyond these, in radians and as a share, a linear law is off by several per cent. */
const LIMITS = { rotation: 0.2, strain: 0.1 };
/** A round load that just meets a limit must not pass it by the error of the solver. */
const ROUNDING = 1e-4;
/** A limit must be passed in this share of the volume, since a sharp corner passes any limit in a small enough one. */
const VOLUME_SHARE = 0.02;
/** A body that moves so many times its own length has inputs in the wrong units. */
const ABSURD = 10;
/** On a large mesh, so many cells stand for all. */
const SAMPLED_CELLS = 2000;

/** Rotations or strains that the linear law cannot describe. */
export const largeDeformation: Check = {
  result({ surrogate, problem: { mesh, physics }, extremes }, { toml, exaggerates }, log) {
    if (!mesh || physics?.kind !== 'elasticity' || physics.law !== 'linear') return;
    const cells = sampleCells(mesh);
    const u = new Float64Array(surrogate.dofs);
    const worst = worstOf(extremes, (mu) => {
      const { rotation, strain } = deformationOf(surrogate.solve(mu, { out: u }), cells, mesh.dimension);
      return {
        rotation,
        strain,
        moved: largestSize(u),
        size: Math.max(rotation / LIMITS.rotation, strain / LIMITS.strain),
      };
    });
    if (!worst || worst.size <= 1 + ROUNDING) return;
    const { rotation, strain, moved, mu } = worst;
    const lengths = moved / Math.max(...extentOf(mesh));
    const units = 'E, the loads and the mesh are in one system of units, such as MPa, N and mm';
    const what =
      rotation / LIMITS.rotation > strain / LIMITS.strain
        ? `rotates by ${short((rotation * 180) / Math.PI)} degrees`
        : `has strains of ${percent(strain)}`;
    const text =
      lengths > ABSURD
        ? `the body moves by ${lengths.toPrecision(2)} times its own length${atMu(mu)}, which no linear law describes. Check that ${units}.`
        : `the deformation is too large for the linear law: the body ${what}${atMu(mu)}. Use a nonlinear law, such as "neo-hookean", or check that ${units}.`;
    if (exaggerates && lengths <= ABSURD) log.note(`Note: ${text}`);
    else log.warn(toml.message(['physics'], text));
  },
};

/** A cell at its centre. */
interface SampledCell {
  readonly nodes: Int32Array;
  readonly gradient: Float64Array;
  readonly volume: number;
}

function sampleCells(mesh: Mesh): SampledCell[] {
  const stride = Math.max(1, mesh.cellCount / SAMPLED_CELLS);
  return mesh.blocks.flatMap((block) => {
    const values = new CellValues(mesh, block, referenceElement(block.type).quadrature(1));
    const { nodeCount, cellCount } = values;
    return Array.from({ length: Math.ceil(cellCount / stride) }, (_, i) => {
      // Rounding can carry the last index to the count.
      const cell = Math.min(Math.floor(i * stride), cellCount - 1);
      values.reinit(cell);
      const nodes = block.connectivity.subarray(cell * nodeCount, (cell + 1) * nodeCount);
      return { nodes, gradient: values.gradient.slice(0, nodeCount * mesh.dimension), volume: values.weights[0] };
    });
  });
}

/** The rotation and the strain that `VOLUME_SHARE` of the body reaches. */
function deformationOf(
  u: Float64Array,
  cells: readonly SampledCell[],
  d: number,
): { rotation: number; strain: number } {
  const rotations = new Float64Array(cells.length);
  const strains = new Float64Array(cells.length);
  const H = new Float64Array(d * d);
  cells.forEach(({ nodes, gradient }, cell) => {
    H.fill(0);
    for (let a = 0; a < nodes.length; a++)
      for (let i = 0; i < d; i++) for (let k = 0; k < d; k++) H[i * d + k] += u[nodes[a] * d + i] * gradient[a * d + k];
    let spin = 0;
    for (let i = 0; i < d; i++) {
      for (let k = 0; k <= i; k++) {
        spin += ((H[i * d + k] - H[k * d + i]) / 2) ** 2;
        strains[cell] = Math.max(strains[cell], Math.abs(H[i * d + k] + H[k * d + i]) / 2);
      }
    }
    rotations[cell] = Math.sqrt(spin);
  });
  return {
    rotation: reachedLevel(rotations, cells, LIMITS.rotation),
    strain: reachedLevel(strains, cells, LIMITS.strain),
  };
}

/** Values that all stay within `limit` need no sorting. */
function reachedLevel(values: Float64Array, cells: readonly SampledCell[], limit: number): number {
  if (largestSize(values) <= limit) return 0;
  let left = VOLUME_SHARE * cells.reduce((sum, { volume }) => sum + volume, 0);
  const falling = [...values.keys()].sort((a, b) => values[b] - values[a]);
  return values[falling.find((cell) => (left -= cells[cell].volume) <= 0)!];
}
