import { ExpressionParameterFunctional, Parameters } from '@mor/functions';
import type { CellBlock, Mesh } from '@mor/mesh';
import type { Assembler } from '../fem/assembler.js';
import type { DirichletCondition } from '../fem/dirichlet.js';
import type { DiscretizationOptions } from '../fem/discretization.js';
import type { Field } from '../fem/field.js';
import type { Form } from '../fem/forms.js';
import type { KernelIntegral } from '../fem/kernel-form.js';
import { alongAxes } from '../fem/nodal-normals.js';
import type { NormalCondition } from '../fem/oblique.js';
import { coupledLoad, interpolate } from '../fem/nodal-data.js';
import { Region } from '../fem/region.js';
import type { Sampler } from '../fem/sampling.js';
import type { Value } from '../fem/values.js';
import type { ParametricIntegral } from '../fem/weak-form.js';
import type { Coefficient, GivenValue, Site } from './coefficient.js';
import type { Derivation, EntryReader } from './entry-reader.js';
import type { Measure } from './measure.js';
import { evenShare } from './total.js';

/** The terms of a weak form on the cells of one material, or on the facets of one boundary. */
export interface Terms {
  /** Adds a term of u and v to the left-hand side. */
  bilinear(form: Form, data: Coefficient): void;
  /** Adds a term of v to the right-hand side. */
  linear(form: Form, data: Coefficient): void;
  /** Adds a term of ∂u/∂t and v. A steady problem leaves it out. */
  mass(form: Form, data: Coefficient): void;
  /** Gives one component of the solution at the nodes. Where two entries share a node, the later one wins. */
  impose(value: Coefficient, component?: number): void;
  /** Throws an error at the entry, or at one of its keys. `reason` continues a sentence that starts with the entry's name. */
  refuse(reason: string, key?: string): never;
  /** @internal Gives the solution's component along the outward normal. */
  imposeNormal(value: Coefficient): void;
  /** @internal Adds a term of v whose data are a total, spread evenly over a group of any dimension. */
  total(form: Form, data: Coefficient): void;
  /** @internal `linear` for the data `perUnit` times `scalar`. It is the faster if the scalar is nodal. */
  scaledLoad(form: Form, perUnit: Coefficient, scalar: Coefficient): void;
  /**
   * @internal Adds a kernel with these data, or its rate. It takes the points of the first linear term that is added to
   * the result. Those terms stand in for it, unless it is `onTop` of them.
   */
  nonlinear(
    kernel: string,
    data: Readonly<Record<string, Value>>,
    options?: { isRate?: boolean; onTop?: boolean },
  ): StandIns;
  /** @internal */
  readonly entry: EntryReader;
  /** @internal The entry as the problem gives it. */
  readonly given: object;
  /** @internal Notes a value that has no effect. `reason` follows "since", and ends with a cure. */
  unused(value: Coefficient, reason: string): void;
  /** @internal A coefficient whose entries are formulas of some of the entry's values. */
  derived(name: string, inputs: readonly Coefficient[], derive: () => Derivation): Coefficient;
}

/** A term, with the entry and the data that it came from. */
export interface Traced {
  readonly entry: EntryReader;
  readonly data: Coefficient;
  /** It is no part of the equations, but about what a nonlinear term amounts to. Products, checks and estimates use it. */
  readonly isStandIn?: boolean | undefined;
}

/** Takes the linear terms that stand in for a nonlinear one. */
export type StandIns = Pick<Terms, 'bilinear' | 'linear' | 'mass'>;

/** A kernel, with the entry that it came from. */
export interface NonlinearTerm extends KernelIntegral {
  readonly entry: EntryReader;
  /** Those that its data use. */
  readonly parameters: Parameters;
}

/** The terms that belong to the equations. */
export function withoutStandIns<T extends Traced>(terms: readonly T[]): T[] {
  return terms.filter(({ isStandIn }) => !isStandIn);
}

/** The cells that an entry's terms are integrated over, and those whose nodes it can fix. */
export interface Support {
  integrated(outward: boolean): readonly CellBlock[];
  /** Those that a total is spread over. */
  spread(): readonly CellBlock[];
  readonly fixed: readonly CellBlock[];
}

/** Collects the terms of all entries of a problem. */
export class TermList {
  readonly bilinear: (ParametricIntegral & Traced)[] = [];
  readonly linear: (ParametricIntegral & Traced)[] = [];
  readonly mass: (ParametricIntegral & Traced)[] = [];
  readonly nonlinear: NonlinearTerm[] = [];
  /** The mass terms that a steady problem leaves out. */
  readonly dropped: Traced[] = [];
  /** The values that have no effect, and why. */
  readonly unused: (Traced & { readonly reason: string })[] = [];
  readonly imposed: (DirichletCondition<Coefficient> & Traced)[] = [];
  /** The normal components that are given on facets which are not normal to the axes. */
  readonly sliding: (NormalCondition<Coefficient> & Traced)[] = [];

  constructor(
    private readonly mesh: Mesh,
    private readonly measure: Measure,
    private readonly sample: Sampler,
    private readonly options: DiscretizationOptions & { readonly transient: boolean },
  ) {}

  /** Where one entry adds its terms. */
  of(entry: EntryReader, support: Support): Terms {
    const regions = new Map<string, Region>();
    const integral = (form: Form, data: Coefficient, isTotal = false): ParametricIntegral & Traced => {
      const outward = data.needsNormal;
      const blocks = (): readonly CellBlock[] => (isTotal ? support.spread() : support.integrated(outward));
      const raised = data.values.some(mayVary) ? this.options.varyingDataOrder : undefined;
      const asked = raised?.(blocks()) ?? this.options.quadratureOrder;
      // The radius adds a degree to every form, and must be taken at every point.
      const quadratureOrder = this.measure.revolved ? Math.max(asked ?? 0, 2 * this.mesh.order + 1) : asked;
      const key = `${outward} ${isTotal} ${quadratureOrder}`;
      if (!regions.has(key)) regions.set(key, new Region(this.mesh, blocks(), { quadratureOrder }));
      const region = regions.get(key)!;
      const weight = isTotal ? evenShare(this.mesh, region.blocks, this.measure) : this.measure.weight;
      const weighted = weight?.times(data) ?? data;
      return {
        form,
        region,
        field: this.field(weighted, region.points(form), {
          normals: () => region.normals(form),
          interpolate: (nodal) => interpolate(region, form, nodal),
        }),
        entry,
        data,
      };
    };
    const addMass = (term: ParametricIntegral & Traced): void => {
      if (term.field.parameters.has('t'))
        entry.refuse(`has a ${term.data.values[0].key} that depends on t, which is not supported. Remove t from it.`);
      this.mass.push(term);
    };
    return {
      entry,
      nonlinear: (name, values, { isRate, onTop } = {}) => {
        let isAdded = false;
        const standIn = (form: Form, data: Coefficient): ParametricIntegral & Traced => {
          const term = integral(form, data);
          if (!isAdded) this.nonlinear.push({ ...this.kernelOf(entry, name, values), region: term.region, isRate });
          isAdded = true;
          return { ...term, isStandIn: !onTop };
        };
        return {
          bilinear: (form, data) => void this.bilinear.push(standIn(form, data)),
          linear: (form, data) => void this.linear.push(standIn(form, data)),
          mass: (form, data) => addMass(standIn(form, data)),
        };
      },
      bilinear: (form, data) => void this.bilinear.push(integral(form, data)),
      linear: (form, data) => void this.linear.push(integral(form, data)),
      scaledLoad: (given, perUnit, scalar) => {
        if (!scalar.isNodal) return void this.linear.push(integral(given, perUnit.scaledBy(scalar)));
        const form = { ...given, everyPoint: true };
        const term = integral(form, perUnit.scaledBy(scalar));
        let known: { load: Field | undefined } | undefined;
        const load = (assembler: Assembler): Field | undefined =>
          (known ??= { load: coupledLoad(assembler, integral(form, perUnit), this.field(scalar, this.mesh.nodes)) })
            .load;
        this.linear.push({ ...term, load });
      },
      mass: (form, data) => {
        if (!this.options.transient) return void this.dropped.push({ entry, data });
        addMass(integral(form, data));
      },
      impose: (data, component = 0) => {
        if (data.needsNormal) entry.refuse('imposes a value that depends on the normal, which nodes do not have.');
        this.imposed.push({ blocks: support.fixed, component, value: data, entry, data });
      },
      imposeNormal: (data) => this.imposeNormal(entry, support, data),
      total: (form, data) => {
        const varying = data.values.find((value) => typeof value.given === 'string' && mayVary(value));
        if (varying)
          entry.refuse(
            `has a ${varying.key} that depends on the position, but that is a total. Give a load per area instead.`,
            varying.key,
          );
        this.linear.push(integral(form, data, true));
      },
      refuse: (reason, key) => entry.refuse(reason, key),
      given: entry.entry,
      unused: (data, reason) => void this.unused.push({ entry, data, reason }),
      derived: (name, inputs, derive) => entry.derived(name, inputs, derive),
    };
  }

  /** A coefficient at some points. */
  field(data: Coefficient, points: Float64Array, inCells?: Pick<Site, 'normals' | 'interpolate'>): Field {
    const normals = (): Float64Array => new Float64Array(0);
    return data.at({ points, count: points.length / this.mesh.dimension, normals, sample: this.sample, ...inCells });
  }

  private kernelOf(
    entry: EntryReader,
    name: string,
    values: Readonly<Record<string, Value>>,
  ): Omit<NonlinearTerm, 'region'> {
    const { revolved, weight } = this.measure;
    const section = revolved ? '2 * pi * x' : (weight?.values[0].given ?? 1);
    const code = Object.keys(values).find((key) => typeof values[key] === 'object');
    if (code) entry.refuse(`has its ${code} in a nonlinear term, so it must be a number or an expression, not code.`);
    const data = Object.fromEntries(
      Object.entries({ ...values, section }).map(([key, value]) => [key, `${value as string}`]),
    );
    const { parameters: known } = entry.space;
    const scope = Parameters.merge(new Parameters({ x: 1, y: 1, z: 1, u: 1 }).without(...known.names), known);
    const used = Parameters.merge(
      ...Object.values(data).map((text) => new ExpressionParameterFunctional(text, scope).parameters),
    );
    const parameters = used.without(...used.without(...known.names).names);
    return { kernel: { name, data }, form: { degree: ({ order }) => 2 * order, everyPoint: true }, entry, parameters };
  }

  private imposeNormal(entry: EntryReader, support: Support, data: Coefficient): void {
    const blocks = support.integrated(true);
    const table = this.mesh.faceTable();
    if (blocks.some((block) => table.find(block).some((face) => table.faces.outside[face] >= 0)))
      entry.refuse('has facets inside the body, which have no outward normal. Leave them out.', data.values[0].key);
    const sides = alongAxes(this.mesh, blocks);
    if (!sides) return void this.sliding.push({ blocks, value: data, entry, data });
    for (const { axis, sign, blocks } of sides) {
      const value = data.times(sign);
      this.imposed.push({ blocks, component: axis, value, entry, data: value });
    }
  }
}

/** Whether a value may depend on the position. Samples cannot tell: a narrow source falls between them. */
export function mayVary({ given }: Pick<GivenValue, 'given'>): boolean {
  return typeof given === 'string' ? /\b[xyz]\b/.test(given) : typeof given === 'object';
}
