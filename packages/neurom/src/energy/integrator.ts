import { fieldGradient, scatter } from '@mor/discretizers/internal';
import type { ElasticLaw } from '@mor/materials';
import { CellValues, type Mesh, type QuadratureRule } from '@mor/mesh';

/** What the energy of one displacement depends on. */
export interface EnergyInputs {
  readonly nodes: Float64Array;
  readonly u: Float64Array;
  /** At each quadrature point, cell after cell: the factor E on the moduli, and then the components of b. */
  readonly data: Float64Array;
}

/** What stays the same while a network trains. */
export interface EnergySetup {
  /** Gives the cells. Their nodes come with each call. */
  readonly mesh: Mesh;
  /** One for each block of the mesh. */
  readonly rules: readonly QuadratureRule[];
  readonly law: ElasticLaw;
  /** The Lamé constants for E = 1. */
  readonly lambda: number;
  readonly mu: number;
}

/** Returns ∫ E W(∇u) − b·u, or `Infinity`, and writes its gradient in each input. That in the nodes may be left out. */
export type Integrator = (
  inputs: EnergyInputs,
  gradient: Omit<EnergyInputs, 'nodes'> & { readonly nodes?: Float64Array | undefined },
) => number;

/** Where the energy and its gradients are computed. */
export type Device = (setup: EnergySetup) => Integrator;

/**
 * In float64, with analytic gradients. That in the nodes is Eshelby's: ∂Π/∂Xₐ = ∫ (ψ I − HᵀP) ∇Nₐ,
 * where ψ is the integrand, H = ∇u, and P is the stress.
 */
export const cpuDevice: Device = ({ mesh, rules, law, lambda, mu }) => {
  const d = mesh.dimension;
  const geometry = { dimension: d, nodes: mesh.nodes.slice() };
  const blocks = mesh.blocks.map((block, b) => ({ ...block, cell: new CellValues(geometry, block, rules[b]) }));
  const H = new Float64Array(d * d);
  const P = new Float64Array(d * d);
  const eshelby = new Float64Array(d * d);

  return ({ nodes, u, data }, gradient) => {
    geometry.nodes.set(nodes);
    gradient.u.fill(0);
    gradient.nodes?.fill(0);
    let energy = 0;
    let at = 0;
    for (const { connectivity, cell } of blocks) {
      const { nodeCount, pointCount, shape, weights } = cell;
      for (let first = 0; first < connectivity.length; first += nodeCount) {
        cell.reinit(first / nodeCount);
        for (let q = 0; q < pointCount; q++, at += d + 1) {
          fieldGradient(cell, q, connectivity, first, u, d, H);
          const density = law.energy(H, d, lambda, mu);
          if (!(density < Infinity)) return Infinity;
          law.stress(H, d, data[at] * lambda, data[at] * mu, P);
          scatter(cell, q, connectivity, first, P, d, gradient.u);
          gradient.data[at] = weights[q] * density;

          let integrand = data[at] * density;
          for (let i = 0; i < d; i++) {
            let value = 0;
            for (let a = 0; a < nodeCount; a++) {
              const dof = connectivity[first + a] * d + i;
              value += shape[q * nodeCount + a] * u[dof];
              gradient.u[dof] -= weights[q] * shape[q * nodeCount + a] * data[at + 1 + i];
            }
            integrand -= data[at + 1 + i] * value;
            gradient.data[at + 1 + i] = -weights[q] * value;
          }
          energy += weights[q] * integrand;
          if (gradient.nodes)
            scatter(cell, q, connectivity, first, fillEshelby(integrand, H, P, d, eshelby), d, gradient.nodes);
        }
      }
    }
    return energy;
  };
};

function fillEshelby(integrand: number, H: Float64Array, P: Float64Array, d: number, out: Float64Array): Float64Array {
  for (let k = 0; k < d; k++) {
    for (let j = 0; j < d; j++) {
      let sum = k === j ? integrand : 0;
      for (let i = 0; i < d; i++) sum -= H[i * d + k] * P[i * d + j];
      out[k * d + j] = sum;
    }
  }
  return out;
}
