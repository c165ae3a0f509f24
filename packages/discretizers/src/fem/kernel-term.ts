import type { Mu, Parameters } from '@mor/functions';
import { type Kernel, kernelOf, type KernelSites, stateWidth } from '@mor/surrogate/internal';
import type { Integral } from './assembler.js';
import { type BlockQuadrature, gather, type Layout, scatter } from './block-passes.js';
import type { Form } from './forms.js';
import type { KernelIntegral } from './kernel-form.js';
import { describePoint, enterCell } from './region.js';

const known = new WeakMap<KernelIntegral, KernelTerm>();

/** A kernel at all quadrature points of a region: its part of the residual, and of the tangent. */
export class KernelTerm {
  readonly kernel: Kernel;
  /** One for each quadrature point. */
  readonly sites: KernelSites;
  readonly weights: Float64Array;
  /** The entries of a state. */
  readonly width: number;
  private readonly blocks: readonly BlockQuadrature[];
  /** A caller need not give the variables that the kernel does not use. */
  private readonly unused: Mu;
  private readonly layouts: readonly Layout[];
  private readonly buffer: Float64Array;

  /** The equations and the reactions share one for each integral. */
  static of(integral: KernelIntegral, components: number, variables: Parameters): KernelTerm {
    if (!known.has(integral)) known.set(integral, new KernelTerm(integral, components, variables));
    return known.get(integral)!;
  }

  private constructor(
    private readonly integral: KernelIntegral,
    private readonly components: number,
    variables: Parameters,
  ) {
    this.sites = sitesOf(integral, variables);
    const { reads } = (this.kernel = kernelOf(integral.kernel, this.sites));
    this.width = stateWidth(this.kernel, components, this.sites.dimension);
    this.unused = variables.unflatten(new Float64Array(variables.dimension));
    const {
      width,
      sites: { dimension },
    } = this;
    this.layouts = Array.from({ length: components }, (_, component) => ({
      components,
      component,
      dimension,
      width,
      value: reads === 'gradient' ? -1 : component,
      gradient: reads === 'value' ? -1 : width - (components - component) * dimension,
    }));
    this.weights = new Float64Array(this.sites.points.length / 3);
    this.blocks = blocksOf(integral, reads !== 'value', this.weights);
    this.buffer = new Float64Array(this.weights.length * width);
  }

  /** The state of some nodal values at each point. */
  states(u: Float64Array, out: Float64Array = new Float64Array(this.buffer.length)): Float64Array {
    this.eachPass(out, (block, layout, states) => gather(block, layout, u, states));
    return out;
  }

  /** Adds `factor` times its forces to `out`. For a state that the kernel does not admit, it says where and why. */
  addForces(u: Float64Array, mu: Mu, factor: number, out: Float64Array): string | undefined {
    const fluxes = this.states(u, this.buffer);
    const fault = this.evaluate(fluxes, mu);
    if (fault === undefined) this.scatter(fluxes, factor, out);
    return fault;
  }

  /** Adds the nodal vector of some fluxes, which are laid out as states are. */
  scatter(fluxes: Float64Array, factor: number, out: Float64Array): void {
    this.eachPass(fluxes, (block, layout, own) => scatter(block, layout, own, factor, out));
  }

  /** `factor` times its tangent at a state that it admits. The data are the kernel's tangent at each point. */
  tangent(u: Float64Array, mu: Mu, factor: number): Integral & { readonly data: Float64Array } {
    const { region, form } = this.integral;
    const data = new Float64Array(this.weights.length * this.width ** 2);
    this.evaluate(this.states(u, this.buffer), mu, data);
    if (factor !== 1) for (let i = 0; i < data.length; i++) data[i] *= factor;
    return { form: tangentForm(this, this.components, form.degree), region, data };
  }

  private eachPass(
    states: Float64Array,
    pass: (block: BlockQuadrature, layout: Layout, own: Float64Array) => void,
  ): void {
    let end = 0;
    for (const block of this.blocks) {
      const own = states.subarray(end, (end += block.weights.length * this.width));
      for (const layout of this.layouts) pass(block, layout, own);
    }
  }

  /** Turns states into fluxes, in place. */
  private evaluate(states: Float64Array, mu: Mu, tangents?: Float64Array): string | undefined {
    const { kernel, width, sites } = this;
    const state = new Float64Array(width);
    const flux = new Float64Array(width);
    const tangent = tangents && new Float64Array(width * width);
    kernel.update(sites.variables.flatten({ ...this.unused, ...mu }));
    for (let site = 0, at = 0, to = 0; at < states.length; site++, at += width) {
      for (let i = 0; i < width; i++) state[i] = states[at + i];
      if (!kernel.evaluate(site, state, flux, tangent)) {
        const point = describePoint(sites.points.subarray(3 * site), 0, sites.dimension);
        return `at ${point}, ${kernel.fault?.(site, state) ?? 'its data are not finite. Check their formulas'}`;
      }
      for (let i = 0; i < width; i++) states[at + i] = flux[i];
      if (tangent) for (let i = 0; i < tangent.length; i++) tangents[to++] = tangent[i];
    }
    return undefined;
  }
}

function sitesOf({ region, form }: KernelIntegral, variables: Parameters): KernelSites {
  const { dimension: d } = region.mesh;
  const everywhere = { ...form, everyPoint: true };
  const positions = region.points(everywhere);
  const points = new Float64Array((3 * positions.length) / d);
  positions.forEach((x, i) => (points[3 * Math.floor(i / d) + (i % d)] = x));
  const isFacet = region.cellValues(region.blocks[0], form).normals.length > 0;
  return { dimension: d, points, normals: isFacet ? region.normals(everywhere) : new Float64Array(0), variables };
}

function blocksOf(
  { region, form }: KernelIntegral,
  withGradients: boolean,
  allWeights: Float64Array,
): BlockQuadrature[] {
  let end = 0;
  return region.blocks.map((block) => {
    const values = region.cellValues(block, form);
    const { nodeCount, pointCount, cellCount, shape } = values;
    const gradient = new Float64Array(withGradients ? cellCount * values.gradient.length : 0);
    const weights = allWeights.subarray(end, (end += cellCount * pointCount));
    for (let cell = 0; cell < cellCount; cell++) {
      enterCell(values, cell, region.mesh);
      if (withGradients) gradient.set(values.gradient, cell * values.gradient.length);
      weights.set(values.weights, cell * pointCount);
    }
    return { connectivity: block.connectivity, nodeCount, pointCount, shape, gradient, weights };
  });
}

/** ∫ s(v) · T s(u), with the kernel's tangent T as its data. */
function tangentForm({ kernel, width, sites }: KernelTerm, c: number, degree: Form['degree']): Form {
  const d = kernel.reads === 'value' ? 0 : sites.dimension;
  const hasValue = kernel.reads !== 'gradient';
  const gradients = width - c * d;
  const row = new Float64Array(width);
  return {
    width: width * width,
    degree,
    everyPoint: true,
    symmetric: kernel.symmetric,
    add({ nodeCount: n, shape, gradient: g, weights }, q, T, at, out) {
      for (let a = 0; a < n; a++) {
        for (let i = 0; i < c; i++) {
          for (let s = 0; s < width; s++) {
            let sum = hasValue ? shape[q * n + a] * T[at + i * width + s] : 0;
            for (let j = 0; j < d; j++) sum += g[(q * n + a) * d + j] * T[at + (gradients + i * d + j) * width + s];
            row[s] = weights[q] * sum;
          }
          for (let b = 0, to = (a * c + i) * n * c; b < (kernel.symmetric ? a + 1 : n); b++) {
            for (let k = 0; k < c; k++, to++) {
              let sum = hasValue ? row[k] * shape[q * n + b] : 0;
              for (let l = 0; l < d; l++) sum += row[gradients + k * d + l] * g[(q * n + b) * d + l];
              out[to] += sum;
            }
          }
        }
      }
    },
  };
}
