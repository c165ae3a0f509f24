import { ComputationError } from '@mor/core';
import { cauchyStress, type ElasticLaw, elasticLaw, lameParameters, vonMises } from '@mor/materials';
import type { Elasticity } from '../data.js';
import { GradientRecovery } from './gradient.js';
import { hookeStresses, type SiteRun } from './kernels.js';
import type { Solid } from './materials.js';
import { STRESS_NAMES, type StressName } from './names.js';
import { boundaryStencils } from './patch.js';
import type { Readings } from './readings.js';
import { selectSites, type Sites } from './sites.js';

/** The displacement gradients and the material constants at some sites, and room for their stresses. */
interface SiteStates {
  readonly H: Float64Array;
  readonly E: Float64Array;
  readonly nu: Float64Array;
  readonly tensors: Float64Array;
}

/** Writes the Cauchy stress of a run of sites, under any law. */
export function lawStresses(
  { from, to }: SiteRun,
  { law, dimension: d, plane }: { law: ElasticLaw; dimension: number; plane?: Elasticity['plane'] },
  { H, E, nu, tensors }: SiteStates,
): void {
  const gradient = new Float64Array(d * d);
  const stress = new Float64Array(6);
  for (let site = from; site < to; site++) {
    for (let i = 0; i < d * d; i++) gradient[i] = H[site * d * d + i];
    cauchyStress(law, gradient, d, E[site], nu[site], plane, stress);
    for (let i = 0; i < 6; i++) tensors[6 * site + i] = stress[i];
  }
}

/** Gives some readings of the stress of any displacement: `gradient` is linear, and `evaluate` applies the law. */
export class StressRecovery {
  /** The sites that the readings need. */
  readonly sites: Sites;
  readonly gradient: GradientRecovery;
  /** The terms of the readings, as in `Readings`, with the sites renumbered. */
  readonly sources: Int32Array;
  private readonly pointers: Int32Array;
  private readonly weights: Float64Array;
  /** The two sites of each blend. */
  private readonly donors: Int32Array;
  /** The blends, in runs of one material. */
  private readonly blendRuns: { material: number; from: number; to: number }[] = [];
  private readonly solid: Solid;
  private readonly law: ElasticLaw;
  /** Three coordinates for each source: where its material is read. */
  private readonly points: Float64Array;
  private readonly E: Float64Array;
  private readonly nu: Float64Array;
  private readonly tensors: Float64Array;

  constructor({ solid, layout, pointers, sources, weights, blends, cells }: Readings) {
    const { mesh, physics, sides } = (this.solid = solid);
    const donors = blends.flatMap(({ low, high }) => [low, high]);
    const wanted = new Uint8Array(layout.count);
    for (const list of [sources, donors]) for (const source of list) if (source < layout.count) wanted[source] = 1;
    const sites = selectSites(sides.table, layout, wanted, cells);
    const renumber = (source: number): number =>
      source < layout.count ? sites.numbers[source] : source - layout.count + sites.count;
    this.sites = sites;
    this.gradient = new GradientRecovery(mesh, sites, { stencils: boundaryStencils(solid, sites, cells) });
    this.pointers = new Int32Array(pointers);
    this.sources = new Int32Array(sources).map(renumber);
    this.weights = new Float64Array(weights);
    this.donors = new Int32Array(donors).map(renumber);
    this.law = elasticLaw(physics.law);

    const count = sites.count + blends.length;
    this.points = new Float64Array(3 * count);
    this.placeSites();
    blends.forEach(({ material, point }, b) => {
      const source = sites.count + b;
      this.points.set(point, 3 * source);
      if (this.blendRuns.at(-1)?.material !== material) this.blendRuns.push({ material, from: source, to: source });
      this.blendRuns.at(-1)!.to++;
    });
    this.E = new Float64Array(count);
    this.nu = new Float64Array(count);
    this.tensors = new Float64Array(6 * count);
  }

  /** Turns the gradients `H` from `gradient` into one value for each reading. */
  evaluate(name: StressName, H: Float64Array, mu: Float64Array, out: Float64Array): Float64Array {
    const { tensors, pointers, sources, weights } = this;
    this.fillSites(H, mu);
    this.fillBlends(mu);
    const component = STRESS_NAMES.indexOf(name);
    const isNorm = name === 'von_mises';
    const tensor = new Float64Array(6);
    for (let reading = 0; reading < out.length; reading++) {
      const first = pointers[reading];
      const end = pointers[reading + 1];
      let value = 0;
      if (!isNorm) {
        for (let at = first; at < end; at++) value += weights[at] * tensors[6 * sources[at] + component];
      } else if (first < end) {
        for (let i = 0, t = 6 * sources[first], weight = weights[first]; i < 6; i++)
          tensor[i] = weight * tensors[t + i];
        for (let at = first + 1; at < end; at++) {
          for (let i = 0; i < 6; i++) tensor[i] += weights[at] * tensors[6 * sources[at] + i];
        }
        value = vonMises(tensor);
      }
      if (!Number.isFinite(value)) throw this.failureAt(sources[first]);
      out[reading] = value;
    }
    return out;
  }

  /** Each site reads its material a hair inside the first of its cells. */
  private placeSites(): void {
    const { mesh, materials, cellMaterials, sides } = this.solid;
    const { starts, nodes } = sides.table;
    for (let cell = mesh.cellCount - 1; cell >= 0; cell--) {
      const { E, nu } = materials[cellMaterials[cell]];
      if (E.uniform && nu.uniform) continue;
      for (let entry = starts[cell]; entry < starts[cell + 1]; entry++) {
        const site = this.sites.ofEntry[entry];
        if (site >= 0) sides.table.inset(cell, mesh.nodes, nodes[entry] * mesh.dimension, this.points, 3 * site);
      }
    }
  }

  private fillSites(H: Float64Array, mu: Float64Array): void {
    const { law, tensors, E, nu } = this;
    const { mesh, physics, materials } = this.solid;
    const { dimension } = mesh;
    const { plane } = physics;
    materials.forEach((material, k) => {
      const run = { from: this.sites.starts[k], to: this.sites.starts[k + 1] };
      const { from, to } = run;
      if (from === to) return;
      if (physics.law === 'linear' && material.E.uniform && material.nu.uniform) {
        this.readMaterial(k, from, from + 1, mu);
        const { lambda, mu: shear } = lameParameters(E[from], nu[from], { dimension, plane });
        const sheet = dimension === 2 && plane === 'stress';
        return hookeStresses(run, H, { dimension, lambda, mu: shear, sheet }, tensors);
      }
      this.readMaterial(k, from, to, mu);
      lawStresses(run, { law, dimension, plane }, { H, E, nu, tensors });
      if (physics.law !== 'linear') this.markInadmissible(run, H);
    });
  }

  /** A law's formula still gives numbers for a state that it does not admit. */
  private markInadmissible({ from, to }: SiteRun, H: Float64Array): void {
    const d = this.solid.mesh.dimension;
    const gradient = new Float64Array(d * d);
    for (let site = from; site < to; site++) {
      for (let i = 0; i < d * d; i++) gradient[i] = H[site * d * d + i];
      if (this.law.energy(gradient, d, 1, 1) === Infinity) this.tensors.fill(NaN, 6 * site, 6 * site + 6);
    }
  }

  /**
   * Across a layer, the traction and the strain along it are continuous, which makes the stress affine in E.
   * So a blend lies between the stresses of its two sites as its material does between theirs.
   */
  private fillBlends(mu: Float64Array): void {
    const { donors, tensors, E, nu } = this;
    for (const { material, from, to } of this.blendRuns) this.readMaterial(material, from, to, mu);
    for (let at = 0, blend = this.sites.count; at < donors.length; at += 2, blend++) {
      const low = donors[at];
      const high = donors[at + 1];
      const scale = Math.max(E[low], E[high]);
      const stepE = (E[high] - E[low]) / scale;
      const stepNu = nu[high] - nu[low];
      const along = (stepE * (E[blend] - E[low])) / scale + stepNu * (nu[blend] - nu[low]);
      // A graded side reaches a little beyond its site, but far beyond it the two say nothing.
      const share = along === 0 ? 0 : Math.min(2, Math.max(-1, along / (stepE ** 2 + stepNu ** 2)));
      for (let i = 0; i < 6; i++)
        tensors[6 * blend + i] = (1 - share) * tensors[6 * low + i] + share * tensors[6 * high + i];
    }
  }

  private readMaterial(k: number, from: number, to: number, mu: Float64Array): void {
    const { E, nu } = this.solid.materials[k];
    const points = this.points.subarray(3 * from, 3 * to);
    E.evaluate(points, mu, this.E.subarray(from, to));
    nu.evaluate(points, mu, this.nu.subarray(from, to));
  }

  private failureAt(source: number): ComputationError {
    const { count, nodes } = this.sites;
    const node = nodes[source < count ? source : this.donors[2 * (source - count)]];
    return new ComputationError(
      `There is no stress at node ${node} for these parameter values: ` +
        'a cell there is flat or turned inside out, or its material constants are not admissible.',
    );
  }
}
