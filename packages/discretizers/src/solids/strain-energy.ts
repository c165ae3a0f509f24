import type { Mu, Parameters } from '@mor/functions';
import type { CsrMatrix } from '@mor/linalg';
import type { ElasticLaw } from '@mor/materials';
import type { Assembler, Integral } from '../fem/assembler.js';
import type { Selection } from '../fem/constraints.js';
import { rememberLast } from '../fem/field.js';
import { type Form, gradientDegree } from '../fem/forms.js';
import { enterCell, type Region } from '../fem/region.js';
import { type ParametricIntegral, parametersOf } from '../fem/weak-form.js';
import { fieldGradient, type PointGeometry, scatter } from './point-kernels.js';

/** What never changes in a block of cells. It is kept, since a solve or a training passes over it many times. */
interface BlockGeometry extends PointGeometry {
  readonly connectivity: Int32Array;
  /** In one cell. The gradients and weights are those at all points of the block. */
  readonly pointCount: number;
}

/** ∫ W(∇u) over a body, with its first and second derivatives in the nodal displacements. */
export class StrainEnergy {
  readonly parameters: Parameters;
  private readonly geometry: BlockGeometry[][];
  private readonly moduliAt: (mu: Mu) => Float64Array[];
  private readonly tangentForm: Form;

  /** `materials` are the integrals of linear elasticity, whose data are the bulk and shear moduli. */
  constructor(
    private readonly assembler: Assembler,
    private readonly law: ElasticLaw,
    private readonly materials: readonly ParametricIntegral[],
  ) {
    this.parameters = parametersOf(materials);
    this.geometry = materials.map(({ region }) => geometryOf(region));
    this.moduliAt = rememberLast(this.parameters, (mu) => materials.map(({ field }) => field.evaluate(mu)));
    this.tangentForm = tangentForm(law, assembler.space.components);
  }

  /** The energy, or `Infinity` for a state that the law does not admit. Fills `forces` with its gradient. */
  evaluate(u: Float64Array, mu: Mu, forces?: Float64Array): number {
    const { law } = this;
    const d = this.assembler.space.components;
    const stress = new Float64Array(d * d);
    let energy = 0;
    forces?.fill(0);
    this.visitPoints(u, mu, (H, lambda, shear, block, first, point) => {
      energy += block.weights[point] * law.energy(H, d, lambda, shear);
      if (!forces) return;
      law.stress(H, d, lambda, shear, stress);
      scatter(block, point, block.connectivity, first, stress, d, forces);
    });
    return Number.isNaN(energy) ? Infinity : energy;
  }

  /** Selections from the Hessian plus some `others`. Each selection has one pattern at all states. */
  tangents(u: Float64Array, mu: Mu, selections: readonly Selection[], others: readonly Integral[] = []): CsrMatrix[] {
    const { tangentForm: form, geometry } = this;
    const counts = geometry.map((blocks) => blocks.reduce((sum, { weights }) => sum + weights.length, 0));
    const states = new Float64Array(counts.reduce((sum, count) => sum + count) * form.width);
    let at = 0;
    this.visitPoints(u, mu, (H, lambda, shear) => {
      states[at++] = lambda;
      states[at++] = shear;
      for (let n = 0; n < H.length; n++) states[at++] = H[n];
    });
    let end = 0;
    const integrals = this.materials.map(({ region }, m) => ({
      form,
      region,
      data: states.subarray(end, (end += counts[m] * form.width)),
    }));
    return this.assembler.matrices([...integrals, ...others], selections);
  }

  /** Calls `visit` at each quadrature point. `first` is the cell's place in the connectivity. */
  private visitPoints(
    u: Float64Array,
    mu: Mu,
    visit: (H: Float64Array, lambda: number, shear: number, block: BlockGeometry, first: number, point: number) => void,
  ): void {
    const d = this.assembler.space.components;
    const H = new Float64Array(d * d);
    for (const [m, moduli] of this.moduliAt(mu).entries()) {
      const { region, form } = this.materials[m];
      const centred = region.isCentred(form);
      let at = 0;
      for (const block of this.geometry[m]) {
        const { connectivity, nodeCount, pointCount } = block;
        for (let first = 0, point = 0; first < connectivity.length; first += nodeCount) {
          for (let q = 0; q < pointCount; q++, point++) {
            fieldGradient(block, point, connectivity, first, u, d, H);
            visit(H, moduli[at] - (2 * moduli[at + 1]) / d, moduli[at + 1], block, first, point);
            if (!centred || q === pointCount - 1) at += 2;
          }
        }
      }
    }
  }
}

function geometryOf(region: Region): BlockGeometry[] {
  return region.blocks.map((block) => {
    const values = region.cellValues(block, { degree: gradientDegree });
    const { nodeCount, pointCount, cellCount } = values;
    const gradient = new Float64Array(cellCount * values.gradient.length);
    const weights = new Float64Array(cellCount * pointCount);
    for (let cell = 0; cell < cellCount; cell++) {
      enterCell(values, cell, region.mesh);
      gradient.set(values.gradient, cell * values.gradient.length);
      weights.set(values.weights, cell * pointCount);
    }
    return { connectivity: block.connectivity, nodeCount, pointCount, gradient, weights };
  });
}

/** ∫ ∇v : A : ∇u with A = ∂P/∂H. Its data are λ, μ and H. */
function tangentForm(law: ElasticLaw, d: number): Form {
  const H = new Float64Array(d * d);
  const A = new Float64Array(d ** 4);
  return {
    width: 2 + d * d,
    symmetric: true,
    everyPoint: true,
    degree: gradientDegree,
    add({ nodeCount: n, gradient: g, weights }, q, state, at, out) {
      for (let i = 0; i < H.length; i++) H[i] = state[at + 2 + i];
      law.tangent(H, d, state[at], state[at + 1], A);
      if (d === 3) return addSolidTangent(A, weights[q], g, 3 * q * n, n, out);
      const size = n * d;
      for (let a = 0, v = q * size; a < n; a++, v += d) {
        for (let i = 0; i < d; i++) {
          const row = (a * d + i) * size;
          for (let k = 0; k < d; k++) {
            for (let l = 0; l < d; l++) {
              let sum = 0;
              for (let j = 0; j < d; j++) sum += g[v + j] * A[((i * d + j) * d + k) * d + l];
              sum *= weights[q];
              for (let b = 0; b <= a; b++) out[row + b * d + k] += sum * g[q * size + b * d + l];
            }
          }
        }
      }
    },
  };
}

/** The same in 3D, unrolled: most of the time of a nonlinear solve goes here. The point's gradients start at `g[first]`. */
// prettier-ignore
function addSolidTangent(A: Float64Array, weight: number, g: Float64Array, first: number, n: number, out: Float64Array): void {
  for (let a = 0, v = first; a < n; a++, v += 3) {
    const x = weight * g[v], y = weight * g[v + 1], z = weight * g[v + 2];
    for (let i = 0, p = 0; i < 3; i++, p += 27) {
      const xx = x * A[p] + y * A[p + 9] + z * A[p + 18];
      const xy = x * A[p + 1] + y * A[p + 10] + z * A[p + 19];
      const xz = x * A[p + 2] + y * A[p + 11] + z * A[p + 20];
      const yx = x * A[p + 3] + y * A[p + 12] + z * A[p + 21];
      const yy = x * A[p + 4] + y * A[p + 13] + z * A[p + 22];
      const yz = x * A[p + 5] + y * A[p + 14] + z * A[p + 23];
      const zx = x * A[p + 6] + y * A[p + 15] + z * A[p + 24];
      const zy = x * A[p + 7] + y * A[p + 16] + z * A[p + 25];
      const zz = x * A[p + 8] + y * A[p + 17] + z * A[p + 26];
      for (let u = first, at = (3 * a + i) * 3 * n; u <= v; u += 3, at += 3) {
        const r = g[u], s = g[u + 1], t = g[u + 2];
        out[at] += xx * r + xy * s + xz * t;
        out[at + 1] += yx * r + yy * s + yz * t;
        out[at + 2] += zx * r + zy * s + zz * t;
      }
    }
  }
}
