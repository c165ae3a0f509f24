import { ComputationError } from '@mor/core';
import { cauchyStress, type ElasticLaw, elasticLaw, lameParameters, vonMises } from '@mor/materials';
import { GradientRecovery } from './gradient.js';
import { addHookeStresses, type SiteRun } from './kernels.js';
import type { Solid } from './materials.js';
import { STRESS_NAMES, type StressName } from './names.js';
import { boundaryStencils } from './patch.js';
import { findSites, type Selection, type Sites } from './sites.js';

/** The stress at some nodes of a solid. At an interface it is the mean of the stresses on either side. */
export class NodalStress {
  /** The length of the displacement gradients at all sites. */
  readonly gradientSize: number;
  /** The nodes that `evaluate` gives values for, in increasing order. */
  readonly nodes: Int32Array;
  readonly sites: Sites;
  readonly recovery: GradientRecovery;
  private readonly law: ElasticLaw;
  /** For each site, the index of its node in `nodes`. */
  readonly targets: Int32Array;
  private readonly E: Float64Array;
  private readonly nu: Float64Array;
  private readonly tensors: Float64Array;

  constructor(
    private readonly solid: Solid,
    { nodes, cells }: Selection = {},
  ) {
    const { mesh, physics } = solid;
    const sites = (this.sites = findSites(solid, { nodes, cells }));
    this.recovery = new GradientRecovery(mesh, sites, boundaryStencils(solid, sites, { cells }));
    this.gradientSize = sites.count * mesh.dimension ** 2;
    this.law = elasticLaw(physics.law);
    const all = Int32Array.from({ length: mesh.nodeCount }, (_, node) => node);
    this.nodes = nodes ? all.filter((node) => nodes[node]) : all;
    this.nodes.forEach((node, index) => (all[node] = index));
    this.targets = sites.nodes.map((node) => all[node]);
    this.E = new Float64Array(sites.count);
    this.nu = new Float64Array(sites.count);
    this.tensors = new Float64Array(6 * this.nodes.length);
  }

  /** Turns the gradients `H` from `recovery` into one value for each of `nodes`. */
  evaluate(name: StressName, H: Float64Array, mu: Float64Array, out: Float64Array): Float64Array {
    const { tensors } = this;
    this.fillTensors(H, mu);
    const component = STRESS_NAMES.indexOf(name);
    const tensor = new Float64Array(6);
    for (let index = 0; index < out.length; index++) {
      if (name === 'von_mises') {
        for (let i = 0; i < 6; i++) tensor[i] = tensors[6 * index + i];
        out[index] = vonMises(tensor);
      } else out[index] = tensors[6 * index + component];
      if (!Number.isFinite(out[index])) {
        throw new ComputationError(
          `There is no stress at node ${this.nodes[index]} for these parameter values: ` +
            'a cell there is flat or turned inside out, or its material constants are not admissible.',
        );
      }
    }
    return out;
  }

  private fillTensors(H: Float64Array, mu: Float64Array): void {
    const { targets, tensors, E, nu } = this;
    const { mesh, physics, materials } = this.solid;
    const { starts, points } = this.sites;
    const { dimension } = mesh;
    const sheet = dimension === 2 && physics.plane === 'stress';
    tensors.fill(0);
    materials.forEach((material, k) => {
      const run = { from: starts[k], to: starts[k + 1], targets, shares: this.recovery.shares };
      const { from } = run;
      if (from === run.to) return;
      const simple = physics.law === 'linear' && material.E.uniform && material.nu.uniform;
      const to = simple ? from + 1 : run.to;
      material.E.evaluate(points.subarray(3 * from, 3 * to), mu, E.subarray(from, to));
      material.nu.evaluate(points.subarray(3 * from, 3 * to), mu, nu.subarray(from, to));
      if (!simple) return this.addStresses(run, H);
      const { lambda, mu: shear } = lameParameters(E[from], nu[from], { dimension, plane: physics.plane });
      addHookeStresses(run, H, { dimension, lambda, mu: shear, sheet }, tensors);
    });
  }

  /** The way for any law and any material, site by site. */
  private addStresses({ from, to, targets, shares }: SiteRun, H: Float64Array): void {
    const { law, tensors, E, nu } = this;
    const { mesh, physics } = this.solid;
    const d = mesh.dimension;
    const gradient = new Float64Array(d * d);
    const stress = new Float64Array(6);
    for (let site = from; site < to; site++) {
      for (let i = 0; i < d * d; i++) gradient[i] = H[site * d * d + i];
      cauchyStress(law, gradient, d, E[site], nu[site], physics.plane, stress);
      // A law's formula still gives numbers for a state that it does not admit.
      if (physics.law !== 'linear' && law.energy(gradient, d, 1, 1) === Infinity) stress.fill(NaN);
      for (let i = 0; i < 6; i++) tensors[6 * targets[site] + i] += shares[site] * stress[i];
    }
  }
}
