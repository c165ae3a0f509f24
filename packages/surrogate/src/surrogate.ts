import { checkKeys, InputError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { rowMajor } from '@mor/linalg';
import type { OutputError } from './accuracy/data.js';
import { OutputErrors, UNKNOWN_ERROR } from './accuracy/output-errors.js';
import { combine, type Modes } from './combine.js';
import type { SurrogateData, SurrogateParameter } from './data.js';
import { type EvaluationOptions, Evaluator } from './evaluator.js';
import { pickComponent } from './fields/component.js';
import { Solid } from './fields/materials.js';
import { Measure } from './fields/measure.js';
import { checkFieldName, componentOf, type FieldName, fieldNamesOf, isOfHeat, isStress } from './fields/names.js';
import { NodalFields } from './fields/nodal-fields.js';
import { locate } from './locate.js';
import { checkFinite, largestSize } from './numbers.js';
import { isHeatOutput, type SurrogateOutput } from './outputs/data.js';
import { Outputs } from './outputs/outputs.js';
import { checkSizes } from './validate.js';
import { standingWarnings, UntrustedRegions } from './warnings.js';

/** Options of a call that returns an array. */
export interface ArrayOptions extends EvaluationOptions {
  /** Where to write the result, to spare an allocation. */
  readonly out?: Float64Array | undefined;
}

/** What a model evaluates with. */
export interface SurrogateParts {
  readonly basis: Modes;
  readonly evaluator: Evaluator;
  readonly solid: Solid | undefined;
  readonly fields: NodalFields;
  readonly outputs: Outputs;
}

const NO_COEFFICIENTS = new Float64Array(0);

const PARTS = [
  'name',
  'title',
  'parameters',
  'mesh',
  'components',
  'basis',
  'map',
  'times',
  'physics',
  'outputs',
  'error',
  'tolerance',
  'warnings',
  'untrusted',
  'accuracy',
  'shape',
] satisfies (keyof SurrogateData)[];

/**
 * A reduced model that stands alone: a basis, and a map from parameters to its coefficients.
 * Every call checks the parameter values against their trained range. The arrays of `data` are shared, not copied.
 */
export class Surrogate {
  readonly parameters: readonly SurrogateParameter[];
  readonly modes: number;
  readonly dofs: number;
  /** Unknowns per node. */
  readonly components: number;
  /** What `field` can give. */
  readonly fieldNames: readonly FieldName[];
  private readonly basis: Modes;
  private readonly evaluator: Evaluator;
  private readonly solid: Solid | undefined;
  private readonly reducedOutputs: Outputs;
  private readonly untrusted: UntrustedRegions;
  private readonly fields: NodalFields;
  private readonly errors: OutputErrors | undefined;

  constructor(readonly data: SurrogateData) {
    checkKeys('A surrogate', 'part', data, PARTS);
    checkSizes(data);
    const { mesh, physics, shape, components = 1 } = data;
    const [modes, dofs] = data.basis.shape;
    [this.parameters, this.modes, this.dofs, this.components] = [data.parameters, modes, dofs, components];
    this.fieldNames = fieldNamesOf(data);
    const flat = rowMajor(data.basis);
    checkFinite(flat, 'The basis');
    this.basis = Array.from({ length: modes }, (_, m) => flat.subarray(m * dofs, (m + 1) * dofs));
    this.evaluator = new Evaluator(data, Float64Array.from(this.basis, largestSize));
    this.untrusted = new UntrustedRegions(data.parameters, data.untrusted ?? []);
    const { variables } = this.evaluator;
    if (mesh && physics?.materials && !shape)
      this.solid = new Solid(mesh, physics, variables, this.evaluator.trialValues());
    this.fields = new NodalFields(this.basis, dofs, components, this.solid);
    this.reducedOutputs = new Outputs(data.outputs ?? [], {
      modes: this.basis,
      components,
      fieldNames: this.fieldNames,
      variables,
      isTransient: data.times !== undefined,
      mesh,
      measure: mesh && new Measure(mesh, physics, variables),
      solid: this.solid,
      shape,
    });
    this.errors = data.accuracy && new OutputErrors(data.accuracy, data, this.outputNames.length);
  }

  /** @internal */
  get parts(): SurrogateParts {
    const { basis, evaluator, solid, fields } = this;
    return { basis, evaluator, solid, fields, outputs: this.reducedOutputs };
  }

  /** @internal The modes that an output is computed from. */
  modesOf(output: SurrogateOutput): Modes {
    return (isHeatOutput(output) && this.solid?.heat?.model.modes) || this.basis;
  }

  /** The keys of `outputs`, in order. */
  get outputNames(): readonly string[] {
    return this.reducedOutputs.names;
  }

  /** Each parameter at its default. */
  defaults(): Mu {
    return this.evaluator.reader.defaults();
  }

  /** A model with some of the data replaced. A new map or basis, or a wider range, drops the checked errors. */
  with(changes: Partial<SurrogateData>): Surrogate {
    const { data } = this;
    const isOther = (['map', 'basis'] as const).some((part) => part in changes && changes[part] !== data[part]);
    const isWider = changes.parameters?.some(({ range: [low, high] }, i) => {
      const range = data.parameters.at(i)?.range;
      return !range || low < range[0] || high > range[1];
    });
    const hasOtherOutputs = (['outputs', 'physics', 'mesh', 'times'] as const).some(
      (part) => part in changes && changes[part] !== data[part],
    );
    if (
      data.shape &&
      (['map', 'basis', 'parameters', 'mesh', 'physics', 'times'] as const).some(
        (part) => part in changes && changes[part] !== data[part],
      )
    )
      throw new InputError('A model with shape parameters keeps its map, basis, parameters, mesh, physics and times.');
    const isStale = isOther || isWider;
    return new Surrogate({
      ...data,
      ...(isStale && { error: undefined }),
      ...((isStale || hasOtherOutputs) && { accuracy: undefined }),
      ...changes,
    });
  }

  /** One coefficient per mode. */
  coefficients(mu: Mu = {}, options?: ArrayOptions): Float64Array {
    const coefficients = this.evaluator.coefficients(mu, options);
    const out = target(options, this.modes);
    out.set(coefficients);
    return out;
  }

  /** The solution at all dofs. */
  solve(mu: Mu = {}, options?: ArrayOptions): Float64Array {
    if (this.dofs === 0) throw new InputError('This model holds outputs only, and no solution.');
    const { shape } = this.data;
    if (shape) {
      const out = target(options, this.dofs);
      out.set(shape.solution(this.variablesAt(mu, options)));
      return out;
    }
    return combine(this.basis, this.evaluator.coefficients(mu, options), target(options, this.dofs));
  }

  /** One value per node. Stresses and heat fluxes are recovered from the cells around each node. */
  field(name: FieldName, mu: Mu = {}, options?: ArrayOptions): Float64Array {
    checkFieldName(name, this.fieldNames);
    const { shape, components = 1 } = this.data;
    if (shape) {
      const out = target(options, this.dofs / components);
      const variables = this.variablesAt(mu, options);
      if (isStress(name) || isOfHeat(name)) return shape.field(name, variables, out);
      return pickComponent(shape.solution(variables), components, componentOf(name, components), out);
    }
    const coefficients = this.evaluator.coefficients(mu, options);
    return this.fields.evaluate(
      name,
      coefficients,
      this.evaluator.values,
      target(options, this.dofs / this.components),
    );
  }

  /** The coordinates of the nodes, laid out as in a `Mesh`. Shape parameters move them. */
  nodes(mu: Mu = {}, options?: ArrayOptions): Float64Array {
    const { mesh, shape } = this.data;
    if (!mesh) throw new InputError('This model has no mesh, so it has no nodes.');
    const variables = this.variablesAt(mu, options);
    const out = target(options, mesh.nodes.length);
    if (shape) return shape.nodes(variables, out);
    out.set(mesh.nodes);
    return out;
  }

  /** The solution at points of the body in its shape at `mu`: `points` is (count, dimension), and the result (count, components), both flat. */
  sample(points: Float64Array, mu: Mu = {}, options?: ArrayOptions): Float64Array {
    const { basis, components } = this;
    const mesh = this.data.shape?.mesh(this.variablesAt(mu, options)) ?? this.data.mesh;
    if (!mesh) throw new InputError('This model has no mesh, so it has no values at points.');
    const d = mesh.dimension;
    if (points.length % d !== 0)
      throw new InputError(`${points.length} coordinates do not make whole points in ${d}D.`);
    const count = points.length / d;
    const coefficients = this.evaluator.coefficients(mu, options);
    const out = target(options, count * components).fill(0);
    for (let p = 0; p < count; p++) {
      const { nodes, weights } = locate(mesh, points.subarray(p * d, (p + 1) * d), 'The point');
      for (let m = 0; m < coefficients.length; m++) {
        for (let a = 0; a < nodes.length; a++) {
          const weight = coefficients[m] * weights[a];
          const at = nodes[a] * components;
          for (let i = 0; i < components; i++) out[p * components + i] += weight * basis[m][at + i];
        }
      }
    }
    return out;
  }

  /** The named outputs. None of them needs the whole solution, but for a reaction under a nonlinear law. */
  outputs(mu: Mu = {}, options?: EvaluationOptions): Record<string, number> {
    return this.reducedOutputs.named(this.outputValues(mu, options));
  }

  /** @internal The outputs in order, where a formula may be infinite or NaN. The result holds until the next call. */
  outputValues(mu: Mu, options?: EvaluationOptions): Float64Array {
    const { evaluator, data } = this;
    // The models of the shapes find their own coefficients.
    if (data.shape && !data.times) return this.reducedOutputs.at(NO_COEFFICIENTS, this.variablesAt(mu, options));
    return this.reducedOutputs.at(evaluator.coefficients(mu, options), evaluator.values, evaluator.course());
  }

  /** How far each output may be from the exact solution. Nothing is known outside the ranges, or where the model is not trusted. */
  outputErrors(mu: Mu = {}, options?: EvaluationOptions): Record<string, OutputError> {
    const { outputNames, evaluator } = this;
    const values = [...this.outputValues(mu, options)];
    const isTrusted = this.untrusted.warningsAt(evaluator.values).length === 0;
    const errors = isTrusted ? this.errors?.at(evaluator.values, values) : undefined;
    return Object.fromEntries(
      outputNames.map((name, q) => [name, (Number.isFinite(values[q]) && errors?.[q]) || UNKNOWN_ERROR]),
    );
  }

  /** A bound of the error against the full model, in the norm that the reduction used, if its method gives one. */
  errorBound(mu: Mu = {}, options?: EvaluationOptions): number | undefined {
    return this.evaluator.errorBound(mu, options);
  }

  /** What to know before using results at `mu`: a missed tolerance, the warnings of the run, an untrusted region. */
  warningsAt(mu: Mu = {}, options?: EvaluationOptions): string[] {
    this.evaluator.read(mu, options);
    return [...standingWarnings(this.data), ...this.untrusted.warningsAt(this.evaluator.values)];
  }

  private variablesAt(mu: Mu, options: EvaluationOptions | undefined): Float64Array {
    this.evaluator.read(mu, options);
    return this.evaluator.values;
  }
}

function target(options: ArrayOptions | undefined, length: number): Float64Array {
  const out = options?.out ?? new Float64Array(length);
  if (out.length !== length) throw new InputError(`The result has ${length} values, but "out" has ${out.length}.`);
  return out;
}
