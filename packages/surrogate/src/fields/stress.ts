import { ComputationError } from '@mor/core';
import { cauchyStress, type ElasticLaw, type Plane, principalStress, vonMises } from '@mor/materials';
import { GradientRecovery } from './gradient.js';
import type { SiteRun } from './kernels.js';
import type { Solid } from './materials.js';
import { entryOf, PRINCIPAL_NAMES, type StressName } from './names.js';
import { boundaryStencils } from './patch.js';
import type { Blend, Readings } from './readings.js';
import { type SiteLaw, siteLaw } from './site-laws.js';
import { selectSites, type SiteLayout, type Sites } from './sites.js';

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
  { law, dimension: d, plane }: { law: ElasticLaw; dimension: number; plane?: Plane | undefined },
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

/** The fields at the nodes and in the cells need the same gradients, at every site. */
const wholeRecoveries = new WeakMap<SiteLayout, GradientRecovery>();

/** Gives some readings of the stress, or the heat flux, of any solution: `gradient` is linear, and `evaluate` applies the law. */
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
  private readonly blends: readonly Blend[];
  /** The blends, in runs of one material. */
  private readonly blendRuns: { material: number; from: number; to: number }[] = [];
  private readonly solid: Solid;
  private readonly laws: readonly SiteLaw[];
  /** Three coordinates for each source: where its material is read. */
  private readonly points: Float64Array;
  /** By `jumping` constant, its value at each source. Only blends need them. */
  private readonly constants: Float64Array[];
  private readonly tensors: Float64Array;
  private readonly temperaturesAt: ((mu: Float64Array) => Float64Array) | undefined;

  constructor({ solid, layout, pointers, sources, weights, blends, cells }: Readings) {
    const { mesh, physics, sides } = (this.solid = solid);
    const donors = blends.flatMap(({ low, high }) => [low, high]);
    const wanted = new Uint8Array(layout.count);
    for (const list of [sources, donors]) for (const source of list) if (source < layout.count) wanted[source] = 1;
    const sites = selectSites(sides.table, layout, wanted, cells);
    const renumber = (source: number): number =>
      source < layout.count ? sites.numbers[source] : source - layout.count + sites.count;
    this.sites = sites;
    const isWhole = !cells && sites.count === layout.count;
    this.gradient =
      (isWhole && wholeRecoveries.get(layout)) ||
      new GradientRecovery(mesh, sites, {
        stencils: boundaryStencils(solid, sites, cells),
        scalar: physics.kind === 'heat',
        rings: physics.kind === 'elasticity' && solid.measure.revolved ? sites.nodes : undefined,
        values: solid.readsTemperature ? sites.nodes : undefined,
      });
    if (isWhole) wholeRecoveries.set(layout, this.gradient);
    this.pointers = new Int32Array(pointers);
    this.sources = new Int32Array(sources).map(renumber);
    this.weights = new Float64Array(weights);
    this.donors = new Int32Array(donors).map(renumber);
    this.blends = blends;
    this.temperaturesAt = solid.heat?.model.at(sites.nodes);

    const count = sites.count + blends.length;
    this.points = new Float64Array(3 * count);
    this.placeSites();
    this.laws = solid.materials.flatMap((material, k) => {
      const [from, to] = sites.starts.subarray(k);
      return from < to ? siteLaw(solid, material, { from, to, points: this.points.subarray(3 * from, 3 * to) }) : [];
    });
    blends.forEach(({ material, point }, b) => {
      const source = sites.count + b;
      this.points.set(point, 3 * source);
      if (this.blendRuns.at(-1)?.material !== material) this.blendRuns.push({ material, from: source, to: source });
      this.blendRuns.at(-1)!.to++;
    });
    this.constants = blends.length > 0 ? layout.constants.map(() => new Float64Array(count)) : [];
    this.tensors = new Float64Array(6 * count);
  }

  /** Turns the gradients `H` from `gradient` into one value for each reading. */
  evaluate(name: StressName, H: Float64Array, mu: Float64Array, out: Float64Array): Float64Array {
    const { tensors, pointers, sources, weights } = this;
    this.fillSites(H, mu);
    this.fillBlends(mu);
    const component = entryOf(name);
    const invariant = component < 0 ? invariantOf(name) : undefined;
    const tensor = new Float64Array(6);
    for (let reading = 0; reading < out.length; reading++) {
      const first = pointers[reading];
      const end = pointers[reading + 1];
      let value = 0;
      if (!invariant) {
        for (let at = first; at < end; at++) value += weights[at] * tensors[6 * sources[at] + component];
      } else if (first < end) {
        for (let i = 0, t = 6 * sources[first], weight = weights[first]; i < 6; i++)
          tensor[i] = weight * tensors[t + i];
        for (let at = first + 1; at < end; at++) {
          for (let i = 0; i < 6; i++) tensor[i] += weights[at] * tensors[6 * sources[at] + i];
        }
        value = invariant(tensor);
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
    const isUniform = materials.map(
      ({ all, nonlinearConductivity }) => !nonlinearConductivity && all.every(({ uniform }) => uniform),
    );
    for (let cell = mesh.cellCount - 1; cell >= 0; cell--) {
      if (isUniform[cellMaterials[cell]]) continue;
      for (let entry = starts[cell]; entry < starts[cell + 1]; entry++) {
        const site = this.sites.ofEntry[entry];
        if (site >= 0) sides.table.inset(cell, mesh.nodes, nodes[entry] * mesh.dimension, this.points, 3 * site);
      }
    }
  }

  private fillSites(H: Float64Array, mu: Float64Array): void {
    const hoop = this.solid.measure.revolved ? H.subarray(4 * this.sites.count) : undefined;
    const own = this.solid.readsTemperature ? H.subarray(H.length - this.sites.count) : undefined;
    const state = { H, hoop, computed: own ?? this.temperaturesAt?.(mu), mu };
    for (const law of this.laws) law(state, this.tensors);
  }

  /**
   * Across a layer, the traction and the strain along it are continuous, which makes the stress affine in E.
   * So a blend lies between the stresses of its two sites as its material does between theirs.
   */
  private fillBlends(mu: Float64Array): void {
    const { blends, constants, donors, sites, tensors } = this;
    for (const { material, from, to } of this.blendRuns) this.readConstants(material, from, to, mu);
    for (const k of new Set(this.blendRuns.map(({ material }) => material)))
      this.readConstants(k, sites.starts[k], sites.starts[k + 1], mu);
    for (let b = 0, blend = sites.count; b < blends.length; b++, blend++) {
      const low = donors[2 * b];
      const high = donors[2 * b + 1];
      const { jumping } = this.solid.materials[blends[b].material];
      let along = 0;
      let squared = 0;
      for (let k = 0; k < jumping.length; k++) {
        if (jumping[k].kind === 'signed' && k !== blends[b].constant) continue;
        const values = constants[k];
        const scale = jumping[k].kind === 'ratio' ? 1 : Math.max(Math.abs(values[low]), Math.abs(values[high])) || 1;
        const step = (values[high] - values[low]) / scale;
        along += (step * (values[blend] - values[low])) / scale;
        squared += step * step;
      }
      // A graded side reaches a little beyond its site, but far beyond it the two say nothing.
      const share = along === 0 ? 0 : Math.min(2, Math.max(-1, along / squared));
      for (let i = 0; i < 6; i++)
        tensors[6 * blend + i] = (1 - share) * tensors[6 * low + i] + share * tensors[6 * high + i];
    }
  }

  private readConstants(material: number, from: number, to: number, mu: Float64Array): void {
    const points = this.points.subarray(3 * from, 3 * to);
    this.solid.materials[material].jumping.forEach((constant, k) =>
      constant.evaluate(points, mu, this.constants[k].subarray(from, to)),
    );
  }

  private failureAt(source: number): ComputationError {
    const { count, nodes } = this.sites;
    const node = nodes[source < count ? source : this.donors[2 * (source - count)]];
    return new ComputationError(
      `There is no ${this.solid.physics.kind === 'heat' ? 'heat flux' : 'stress'} at node ${node} for these parameter values: ` +
        'a cell there is flat or turned inside out, or its material constants are not admissible.',
    );
  }
}

/** The norm or the principal value of a tensor that a field is. */
export function invariantOf(name: StressName): (tensor: Float64Array) => number {
  if (name === 'von_mises') return vonMises;
  if (name === 'q') return (q) => Math.sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2]);
  const rank = PRINCIPAL_NAMES.findIndex((principal) => principal === name);
  return (tensor) => principalStress(tensor, rank);
}
