import { InputError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { axpy, matrix, rowMajor } from '@mor/linalg';
import type { Mesh } from '@mor/mesh';
import { combine } from '../combine.js';
import type { SurrogateData, SurrogateParameter } from '../data.js';
import type { EvaluationOptions } from '../evaluator.js';
import { type FieldName, isNorm } from '../fields/names.js';
import type { CoefficientMap } from '../maps/map.js';
import type { Outputs } from '../outputs/outputs.js';
import { fractionAt } from '../parameters.js';
import type { Surrogate } from '../surrogate.js';
import { type GridPoint, SparseGrid } from './sparse-grid.js';

/** A model of one shape. Its place holds each shape parameter as a fraction of its range, on its scale. */
export interface ShapeSample extends GridPoint {
  readonly model: Surrogate;
}

/**
 * Interpolates between models of one body in several shapes. They have the same cells on moved nodes, and all
 * parameters but those of the shape. The first has the default shape. Its modes are theirs, model after model.
 * Methods take `variables`: the flat values of all parameters, and then the time if there is one.
 */
export class ShapeMap implements CoefficientMap {
  readonly kind = 'shapes';
  readonly size: number;
  private readonly grid: SparseGrid;
  private readonly models: readonly Surrogate[];
  /** The places among all parameters of those of the shape, and of the others. */
  private readonly own: readonly number[];
  private readonly others: readonly number[];
  private readonly fractions: Float64Array;
  private readonly weights: Float64Array;
  private readonly otherValues: Float64Array;
  private readonly steady: readonly { outputs: Outputs; coefficients: Float64Array }[] | undefined;
  private readonly sums: Float64Array;
  private readonly summedAt: Float64Array;
  /** The arrays of each model, kept while only the shape changes. */
  private kept = { state: '', arrays: new Map<string, Float64Array[]>() };
  private solved: { at: string; u: Float64Array } | undefined;
  private moved: { shape: string; mesh: Mesh } | undefined;

  constructor(
    private readonly parameters: readonly SurrogateParameter[],
    /** Those of the parameters that move the mesh. */
    readonly names: readonly string[],
    readonly samples: readonly ShapeSample[],
  ) {
    this.models = samples.map(({ model }) => model);
    this.own = names.map((name) => parameters.findIndex((parameter) => parameter.name === name));
    this.others = [...parameters.keys()].filter((i) => !this.own.includes(i));
    const otherNames = this.others.map((i) => parameters[i].name);
    checkModels(this.models, otherNames);
    if (this.own.includes(-1) || parameters.some(({ size = 1 }) => size !== 1))
      throw new InputError('The parameters of a shape must be among those of the model, which are single numbers.');
    this.grid = new SparseGrid(samples, names.length);
    this.size = this.models.reduce((sum, { modes }) => sum + modes, 0);
    this.fractions = new Float64Array(names.length);
    this.weights = new Float64Array(samples.length);
    const [first] = this.models;
    this.otherValues = new Float64Array(this.others.length);
    this.steady = first.data.times
      ? undefined
      : this.models.map(({ parts, modes }) => ({ outputs: parts.outputs, coefficients: new Float64Array(modes) }));
    this.sums = new Float64Array(first.outputNames.length);
    this.summedAt = new Float64Array(parameters.length + (first.data.times ? 1 : 0)).fill(NaN);
  }

  /** The parts of the whole model. `formulas` take the place of the outputs of their names, in which the shape is fixed. */
  data(formulas: NonNullable<SurrogateData['outputs']>): SurrogateData {
    const [{ dofs, data }] = this.models;
    const basis = matrix(this.size, dofs);
    let row = 0;
    for (const model of this.models) {
      basis.data.set(rowMajor(model.data.basis), row * dofs);
      row += model.modes;
    }
    const { mesh, components, times, physics } = data;
    const outputs = data.outputs?.map((output) => formulas.find(({ name }) => name === output.name) ?? output);
    return { parameters: this.parameters, mesh, components, times, physics, outputs, basis, map: this, shape: this };
  }

  evaluate(mu: Float64Array, out: Float64Array): void {
    const weights = this.weightsAt(mu);
    const others = Float64Array.from(this.others, (i) => mu[i]);
    const times = out.length / this.size;
    let first = 0;
    this.models.forEach(({ modes, data: { map } }, k) => {
      const own = new Float64Array(times * modes);
      if (weights[k] !== 0) map.evaluate(others, own);
      for (let time = 0; time < times; time++)
        for (let m = 0; m < modes; m++) out[time * this.size + first + m] = weights[k] * own[time * modes + m];
      first += modes;
    });
  }

  store(): never {
    throw new InputError('A map of shapes is saved only as the "shape" of its own model.');
  }

  /** One output of the models, as a function of the variables. */
  output(name: string): (variables: Float64Array) => number {
    const q = this.models[0].outputNames.indexOf(name);
    if (q < 0) throw new InputError('a model with shape parameters has only the outputs that it was trained with.');
    return (variables) => this.outputsAt(variables)[q];
  }

  nodes(variables: Float64Array, out: Float64Array): Float64Array {
    const nodes = this.models.map(({ data }) => data.mesh!.nodes);
    return combine(nodes, this.weightsAt(variables), out);
  }

  /** The moved mesh. The latest is kept, and with it its search tree. */
  mesh(variables: Float64Array): Mesh {
    const shape = this.own.map((i) => variables[i]).join();
    if (this.moved?.shape !== shape) {
      const mesh = this.models[0].data.mesh!;
      this.moved = { shape, mesh: mesh.withNodes(this.nodes(variables, new Float64Array(mesh.nodes.length))) };
    }
    return this.moved.mesh;
  }

  /** The result holds until the variables change, since the components of one solution are asked for together. */
  solution(variables: Float64Array): Float64Array {
    if (this.solved?.at !== variables.join()) {
      const out = this.solved?.u ?? new Float64Array(this.models[0].dofs);
      const u = this.blend('solution', variables, out, (model, mu, options) => model.solve(mu, options));
      this.solved = { at: variables.join(), u };
    }
    return this.solved.u;
  }

  /** Each model recovers a stress on its own mesh. Differentiating the blended solution would magnify its error. */
  field(name: FieldName, variables: Float64Array, out: Float64Array): Float64Array {
    this.blend(name, variables, out, (model, mu, options) => model.field(name, mu, options));
    if (isNorm(name)) for (let i = 0; i < out.length; i++) if (out[i] < 0) out[i] = 0;
    return out;
  }

  private weightsAt(variables: Float64Array): Float64Array {
    const { own, fractions, parameters } = this;
    for (let k = 0; k < own.length; k++) fractions[k] = fractionAt(parameters[own[k]], variables[own[k]]);
    return this.grid.weights(fractions, this.weights);
  }

  /** What the models are evaluated with. The ranges have been checked. */
  private argumentsAt(variables: Float64Array): [Mu, EvaluationOptions] {
    const mu: Record<string, number> = {};
    for (const i of this.others) mu[this.parameters[i].name] = variables[i];
    return [mu, { extrapolate: true, time: variables.at(this.parameters.length) }];
  }

  private outputsAt(variables: Float64Array): Float64Array {
    const { sums, summedAt, models } = this;
    if (summedAt.every((value, i) => value === variables[i])) return sums;
    const weights = this.weightsAt(variables);
    const outputsOf = this.outputReader(variables);
    summedAt.fill(NaN);
    sums.fill(0);
    for (let k = 0; k < models.length; k++) if (weights[k] !== 0) axpy(weights[k], outputsOf(k), sums);
    summedAt.set(variables);
    return sums;
  }

  /** A steady model is spared the checks of its arguments, which take longer than the rest. */
  private outputReader(variables: Float64Array): (model: number) => Float64Array {
    const { models, steady, otherValues } = this;
    if (!steady) {
      const [mu, options] = this.argumentsAt(variables);
      return (k) => models[k].outputValues(mu, options);
    }
    this.others.forEach((i, k) => (otherValues[k] = variables[i]));
    return (k) => {
      const { outputs, coefficients } = steady[k];
      models[k].data.map.evaluate(otherValues, coefficients);
      return outputs.at(coefficients, otherValues);
    };
  }

  private blend(
    key: string,
    variables: Float64Array,
    out: Float64Array,
    compute: (model: Surrogate, mu: Mu, options: EvaluationOptions) => Float64Array,
  ): Float64Array {
    const [mu, options] = this.argumentsAt(variables);
    const state = JSON.stringify([mu, options.time]);
    if (this.kept.state !== state) this.kept = { state, arrays: new Map() };
    const arrays = this.kept.arrays.get(key) ?? [];
    this.kept.arrays.set(key, arrays);
    const weights = this.weightsAt(variables);
    const used = [...weights.keys()].filter((k) => weights[k] !== 0);
    const terms = used.map((k) => (arrays[k] ??= compute(this.models[k], mu, options)));
    return combine(
      terms,
      Float64Array.from(used, (k) => weights[k]),
      out,
    );
  }
}

function checkModels(models: readonly Surrogate[], parameters: readonly string[]): void {
  const outline = ({ dofs, outputNames, fieldNames, data: { mesh, times } }: Surrogate): string =>
    JSON.stringify([dofs, outputNames, fieldNames, mesh?.nodes.length, times && [...times]]);
  const fits = (model: Surrogate): boolean =>
    model.data.mesh !== undefined &&
    model.parameters.map(({ name }) => name).join() === parameters.join() &&
    outline(model) === outline(models[0]);
  if (models.length === 0 || !models.every(fits))
    throw new InputError('The models of the shapes must have the same nodes, parameters, times and outputs.');
}
