import { InputError } from '@mor/core';
import type { Discretization } from '@mor/discretizers';
import { ParameterSpace } from '@mor/functions';
import { matrix, type Matrix } from '@mor/linalg';
import type { Mesh } from '@mor/mesh';
import type { StationaryModel } from '@mor/models';
import type { Objective, Preconditioner } from '@mor/optim';
import { MovingNodes, shrinkCost } from '../adapt/moving-nodes.js';
import { AxisQuadrature } from '../energy/axis-quadrature.js';
import type { Device } from '../energy/integrator.js';
import { sampledMean, separatedMean } from '../energy/means.js';
import { discretizeSolid, type Solid } from '../energy/solid.js';
import { SolidEnergy } from '../energy/solid-energy.js';
import { flatNames } from '../network/axes.js';
import { InterpPara } from '../network/interp-para.js';
import type { MeshNN } from '../network/mesh-nn.js';
import type { NeuROM } from '../network/neurom.js';
import { row } from '../rows.js';
import { energyPreconditioner } from './preconditioner.js';
import type { Descent } from './stages.js';
import { clearUnselected, packWeights, type Selection, unfrozen, viewWeights } from './weights.js';

/** The solid under the linear law, at the centre of the parameter space. It gives training its scales. */
export interface LinearTwin extends Discretization<StationaryModel> {
  readonly solution: Float64Array;
}

export function linearTwin(network: MeshNN | NeuROM, solid: Solid): LinearTwin {
  const mesh = displacementMesh(network);
  const space = spaceOf(network);
  const { model, ...rest } = discretizeSolid({ ...solid, law: 'linear' }, mesh, space);
  return { ...rest, model, solution: model.solve(space.center()).toArray() };
}

/** The mesh of a network that holds a displacement. */
export function displacementMesh({ mesh, components }: MeshNN | NeuROM): Mesh {
  if (mesh?.dimension === components) return mesh;
  throw new InputError(
    'An energy trains a displacement: give the network a mesh, and one component for each dimension.',
  );
}

function spaceOf(network: MeshNN | NeuROM): ParameterSpace {
  return 'parameterSpace' in network ? network.parameterSpace : new ParameterSpace({}, {});
}

export interface DescentOptions extends Partial<Selection> {
  readonly device?: Device | undefined;
  /** The nodes against which cells count as small. */
  readonly referenceNodes?: Float64Array | undefined;
}

/** The potential energy of a network, averaged over its parameters, with its gradient in the weights that train. */
export class EnergyDescent implements Descent {
  readonly x: Float64Array;
  readonly unit: number;
  private readonly selection: Selection;
  private readonly mesh: Mesh;
  private readonly energy: SolidEnergy;
  private readonly axes: AxisQuadrature[];
  private readonly moving: MovingNodes | undefined;
  private readonly modulus: number;

  /** `twin` is the linear twin on the network's mesh. */
  constructor(
    private readonly network: MeshNN | NeuROM,
    private readonly solid: Solid,
    private twin: LinearTwin,
    { device, referenceNodes, ...selection }: DescentOptions = {},
  ) {
    const space = spaceOf(network);
    const mesh = (this.mesh = twin.mesh);
    this.selection = { ...unfrozen(network), ...selection };
    this.x = packWeights(network);
    const energy = (this.energy = new SolidEnergy(solid, mesh, space.parameters, device));
    this.axes = flatNames(space).map((name, k) => {
      const { order } = network.parameterModes[k];
      // Every point costs a pass over the mesh, unless the law is linear.
      const pointsPerElement = order + (energy.isQuadratic ? 3 : 1);
      return new AxisQuadrature(k, energy.terms, { order, pointsPerElement }, space.isLogarithmic(name));
    });
    const held = [...solid.boundaries.map(({ group }) => group), ...(solid.borders ?? [])];
    this.moving = this.selection.mesh ? new MovingNodes(mesh, held, referenceNodes) : undefined;

    const centre = space.parameters.flatten(space.center());
    const moduli = Float64Array.from(energy.terms, ({ slot, scale, factors }) =>
      slot > 0 ? 0 : factors.reduce((product, factor) => product * (factor?.value(centre) ?? 1), scale),
    );
    this.modulus = energy.stiffness * energy.meanModulus(moduli);
    this.unit =
      new SolidEnergy({ ...solid, law: 'linear' }, mesh, space.parameters).evaluate(twin.solution, moduli) || 1;
  }

  readonly objective: Objective = (x, gradient) => {
    const { energy, moving, axes } = this;
    const [at, out] = [x, gradient.fill(0)].map((vector) => viewWeights(this.network, vector));
    let penalty = this.selection.parameterMesh ? this.parameterBarrier(at.factors, out.factors) : 0;
    if (moving) {
      const nodes = moving.positions(at.shift);
      penalty += moving.barrier(nodes, this.unit, out.shift);
      if (penalty < Infinity) energy.moveTo(nodes);
    }
    if (!(penalty < Infinity)) return Infinity;

    const tables = axes.map((axis, k) => axis.tables(at.factors[k]));
    const slopes = tables.map(({ modes, terms }) => ({ modes: zerosLike(modes), terms: zerosLike(terms) }));
    const mean = energy.isQuadratic && axes.length > 0 ? separatedMean : sampledMean;
    const value = mean(
      energy,
      { space: at.space, axes: tables },
      { space: out.space, axes: slopes, nodes: moving && out.shift },
    );
    axes.forEach((axis, k) => axis.pullBack(at.factors[k], slopes[k], out.factors[k]));
    moving?.gather(out.shift);
    clearUnselected(out, this.selection, this.twin.dirichletDofs);
    return value + penalty;
  };

  sizes(): Float64Array {
    const sizes = new Float64Array(this.x.length);
    const [at, out] = [this.x, sizes].map((vector) => viewWeights(this.network, vector));
    const { moving, twin } = this;
    const d = this.mesh.dimension;
    moving
      ?.spacings()
      .forEach((spacing, node) => out.shift.fill(moving.free[node] * spacing, node * d, (node + 1) * d));
    for (let m = 0; m < at.space.shape[0]; m++) {
      row(out.space, m).fill(
        this.axes.length > 0 ? largest(row(at.space, m)) || largest(twin.solution) : largest(twin.solution),
      );
      at.factors.forEach(({ values }, k) => row(out.factors[k].values, m).fill(largest(row(values, m))));
    }
    at.factors.forEach(({ nodes }, k) =>
      out.factors[k].nodes.set(nodes.map((x, j) => Math.min(x - nodes[j - 1], nodes[j + 1] - x))),
    );
    clearUnselected(out, this.selection, twin.dirichletDofs);
    return sizes;
  }

  preconditioner(): Preconditioner {
    const { network, selection, moving, unit, modulus } = this;
    if (this.twin.mesh !== network.mesh) this.twin = linearTwin(network, this.solid);
    const centre = spaceOf(network).center();
    return energyPreconditioner(network, { twin: this.twin, centre, selection, moving, unit, modulus });
  }

  store(): void {
    const { network, moving, selection } = this;
    const { shift, space, factors } = viewWeights(network, this.x.slice());
    if (moving) network.mesh = this.mesh.withNodes(moving.positions(shift));
    const copyRows = (from: Matrix, to: Matrix, first: number): Matrix => {
      to.data.set(from.data.subarray(first * from.shape[1]), first * from.shape[1]);
      return to;
    };
    copyRows(space, network.spaceModes, selection.firstSpace);
    network.parameterModes = network.parameterModes.map(
      ({ nodes, order, values }, k) =>
        new InterpPara(
          selection.parameterMesh ? factors[k].nodes : nodes,
          order,
          copyRows(factors[k].values, values, selection.firstFactor),
        ),
    );
  }

  /** Keeps the nodes of each parameter apart, and in order. */
  private parameterBarrier(factors: readonly InterpPara[], out: readonly InterpPara[]): number {
    const space = spaceOf(this.network);
    let total = 0;
    flatNames(space).forEach((name, k) => {
      const { nodes } = factors[k];
      const count = nodes.length - 1;
      const logarithmic = space.isLogarithmic(name);
      const place = (x: number): number => (logarithmic ? Math.log(x) : x);
      const even = (place(nodes[count]) - place(nodes[0])) / count;
      for (let e = 0; e < count; e++) {
        const [cost, slope] = shrinkCost((place(nodes[e + 1]) - place(nodes[e])) / even);
        total += (this.unit * cost) / count;
        out[k].nodes[e] -= (this.unit * slope) / (count * even * (logarithmic ? nodes[e] : 1));
        out[k].nodes[e + 1] += (this.unit * slope) / (count * even * (logarithmic ? nodes[e + 1] : 1));
      }
    });
    return total;
  }
}

function zerosLike({ shape }: Matrix): Matrix {
  return matrix(shape[0], shape[1]);
}

function largest(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}
