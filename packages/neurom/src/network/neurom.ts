import { checkOptions, InputError } from '@mor/core';
import { type Mu, ParameterSpace } from '@mor/functions';
import { matrix, type Matrix, rowMajor } from '@mor/linalg';
import { interpolateField, type Mesh } from '@mor/mesh';
import { SeparatedMap, Surrogate, type SurrogateData } from '@mor/surrogate';
import { row, withRowCount } from '../rows.js';
import { InterpPara } from './interp-para.js';
import { Network } from './network.js';

export interface NeuROMOptions {
  /** Values per node: 1 for a scalar field, the dimension for a displacement. Default 1. */
  readonly components?: number | undefined;
  /** How many nodes each parameter's factors start with, by name. Default 5. */
  readonly parameterNodes?: Readonly<Record<string, number>> | undefined;
}

/**
 * The NN-PGD network u(x, μ) = Σₘ Uₘ(x) Πₖ aₘₖ(μₖ), where every factor is a finite element interpolation.
 * It starts with no modes, and trainers change it in place.
 */
export class NeuROM extends Network {
  mesh: Mesh | undefined;
  readonly components: number;
  /** The nodal values of Uₘ, one row per mode. */
  spaceModes: Matrix;

  /** `domain` is the mesh, or the number of unknowns of a model that has none. */
  constructor(
    domain: Mesh | number,
    readonly parameterSpace: ParameterSpace,
    options: NeuROMOptions = {},
  ) {
    checkOptions('NeuROM', options, ['components', 'parameterNodes']);
    const { components = 1, parameterNodes = {} } = options;
    super();
    const { names, sizes } = parameterSpace.parameters;
    if (names.length === 0) throw new InputError('A NeuROM needs a parameter. With none, solve the model itself.');
    this.mesh = typeof domain === 'number' ? undefined : domain;
    this.components = components;
    this.spaceModes = matrix(0, typeof domain === 'number' ? domain : domain.nodeCount * components);
    this.parameterModes = names.flatMap((name) =>
      Array.from(
        { length: sizes[name] },
        () => new InterpPara(grid(parameterSpace, name, parameterNodes[name] ?? 5), 1),
      ),
    );
  }

  /** The network of a saved PGD model, to train further. */
  static fromSurrogate({ data, parameters, components, dofs }: Surrogate): NeuROM {
    const { map, mesh, basis } = data;
    if (!(map instanceof SeparatedMap))
      throw new InputError(`This model's kind is "${map.kind}", and PGD did not train it.`);
    const space = new ParameterSpace(
      Object.fromEntries(parameters.map(({ name, size = 1 }) => [name, size])),
      Object.fromEntries(parameters.map(({ name, range }) => [name, range])),
      { logarithmic: parameters.filter(({ logarithmic }) => logarithmic).map(({ name }) => name) },
    );
    const copy = (M: Matrix): Matrix => matrix(M.shape[0], M.shape[1], rowMajor(M).slice());
    const network = new NeuROM(mesh ?? dofs, space, { components });
    network.spaceModes = copy(basis);
    network.parameterModes = map.factors.map(({ nodes, order, values }) => new InterpPara(nodes, order, copy(values)));
    return network;
  }

  get modes(): number {
    return this.spaceModes.shape[0];
  }

  get dofs(): number {
    return this.spaceModes.shape[1];
  }

  freezeSpace(): this {
    return this.freeze({ space: true });
  }

  unfreezeSpace(): this {
    return this.freeze({ space: false });
  }

  /** Freezes the values of the parameter factors. */
  freezePara(): this {
    return this.freeze({ parameters: true });
  }

  unfreezePara(): this {
    return this.freeze({ parameters: false });
  }

  freezeMeshPara(): this {
    return this.freeze({ parameterMesh: true });
  }

  /** Lets gradient training move the inner nodes along each parameter. */
  unfreezeMeshPara(): this {
    return this.freeze({ parameterMesh: false });
  }

  /** Appends a mode that is zero in space and one in each parameter, so the field does not change. */
  addMode(): void {
    this.setModeCount(this.modes + 1);
  }

  /** Drops the last mode, unless it carries Dirichlet values. */
  removeLastMode(): void {
    this.setModeCount(Math.max(this.modes - 1, this.liftingModes));
  }

  /** Takes over the modes of a network with the same parameters, interpolated on this one's mesh. */
  initFromPrevious(previous: NeuROM): void {
    const { mesh, components } = this;
    const sameLayout = mesh && previous.mesh ? mesh.dimension === previous.mesh.dimension : this.dofs === previous.dofs;
    if (
      !sameLayout ||
      previous.components !== components ||
      previous.parameterModes.length !== this.parameterModes.length
    ) {
      throw new InputError('The previous network has another dimension, field or number of parameters. Start afresh.');
    }
    this.spaceModes = matrix(previous.modes, this.dofs);
    for (let m = 0; m < previous.modes; m++) {
      const mode = row(previous.spaceModes, m);
      row(this.spaceModes, m).set(
        mesh && previous.mesh ? interpolateField(previous.mesh, mode, components, mesh.nodes) : mode,
      );
    }
    this.parameterModes = previous.parameterModes.map((factor, k) => {
      const { nodes } = this.parameterModes[k];
      const sameRange = nodes[0] === factor.nodes[0] && nodes.at(-1) === factor.nodes.at(-1);
      return factor.resampled(sameRange ? factor.nodes : nodes, factor.order);
    });
    this.liftingModes = previous.liftingModes;
  }

  /** The nodal values of the field at `mu`. For many evaluations, use `toSurrogate`. */
  solve(mu: Mu): Float64Array {
    return this.toSurrogate().solve(mu);
  }

  /** A copy of the network as a model that can be saved. `data` adds what the network does not know, such as outputs. */
  toSurrogate(data: Partial<Omit<SurrogateData, 'basis' | 'map'>> = {}): Surrogate {
    const space = this.parameterSpace;
    // A saved model has at least one mode, if only a zero one.
    const modes = Math.max(this.modes, 1);
    return new Surrogate({
      parameters: space.parameters.names.map((name) => ({
        name,
        range: [...space.ranges[name]],
        size: space.parameters.sizes[name],
        logarithmic: space.isLogarithmic(name),
      })),
      mesh: this.mesh,
      components: this.components,
      ...data,
      basis: withRowCount(this.spaceModes, modes),
      map: new SeparatedMap(
        this.parameterModes.map(({ nodes, order, values }) => ({ nodes, order, values: withRowCount(values, modes) })),
      ),
    });
  }

  private setModeCount(count: number): void {
    this.spaceModes = withRowCount(this.spaceModes, count);
    this.parameterModes = this.parameterModes.map(
      ({ nodes, order, values }) => new InterpPara(nodes, order, withRowCount(values, count, 1)),
    );
  }
}

/** Evenly spaced nodes, on the parameter's own scale. */
function grid(space: ParameterSpace, name: string, count: number): Float64Array {
  const [low, high] = space.ranges[name];
  if (!(low < high))
    throw new InputError(`The range of ${name} is the single value ${low}. Widen it, or make it a constant.`);
  if (!Number.isInteger(count) || count < 2)
    throw new InputError(`The factors of ${name} need at least 2 nodes, not ${count}.`);
  const nodes = Float64Array.from({ length: count }, (_, i) =>
    space.isLogarithmic(name) ? low * (high / low) ** (i / (count - 1)) : low + ((high - low) * i) / (count - 1),
  );
  nodes[count - 1] = high;
  return nodes;
}
