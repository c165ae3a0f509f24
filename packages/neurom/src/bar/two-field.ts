import { checkOptions, InputError } from '@mor/core';
import { ExpressionFunction } from '@mor/functions';
import { Mesh, raiseOrder } from '@mor/mesh';
import { MovingNodes } from '../adapt/moving-nodes.js';
import type { Solid, Support } from '../energy/solid.js';
import { MeshNN } from '../network/mesh-nn.js';
import { type Descent, runStage, type Stage } from '../training/stages.js';
import { Collocation } from './collocation.js';

export interface TwoFieldOptions {
  /** The order of the field q ≈ u′. Default 1. */
  readonly derivativeOrder?: 1 | 2 | undefined;
  /** Values imposed on q. */
  readonly derivativeBoundaries?: readonly Support[] | undefined;
  /** Default 10. */
  readonly pointsPerElement?: number | undefined;
  /** The weight of (q′ + b / (A E))². Default 1. */
  readonly equilibriumWeight?: number | undefined;
  /** The weight of (q − u′)². Default 1. */
  readonly constitutiveWeight?: number | undefined;
  /** These move the nodes, if the mesh is not frozen. Default: one stage of L-BFGS. */
  readonly stages?: readonly Stage[] | undefined;
}

/**
 * Trains a bar's displacement in place, together with a continuous field for its derivative, by collocation.
 * The loss is quadratic in the values, so they are solved for. Both fields share their cells.
 */
export function trainTwoFields(
  network: MeshNN,
  bar: Solid,
  options: TwoFieldOptions = {},
): { derivative: MeshNN; history: number[] } {
  checkOptions('trainTwoFields', options, [
    'derivativeOrder',
    'derivativeBoundaries',
    'pointsPerElement',
    'equilibriumWeight',
    'constitutiveWeight',
    'stages',
  ]);
  const { derivativeOrder = 1, derivativeBoundaries = [], stages = [{ optimizer: 'lbfgs' }] } = options;
  const { pointsPerElement = 10, equilibriumWeight = 1, constitutiveWeight = 1 } = options;
  const { mesh } = network;
  const { E, law = 'linear', area = 1, bodyForce = [0] } = bar;
  if (mesh.dimension !== 1 || law !== 'linear' || typeof E !== 'number' || network.frozen.space) {
    throw new InputError('The two-field form needs a linear bar with one modulus, and values that are not frozen.');
  }
  const qMesh = atOrder(mesh, derivativeOrder);
  const held = new Map([...imposed(mesh, bar.boundaries, 0), ...imposed(qMesh, derivativeBoundaries, mesh.nodeCount)]);
  const source = new ExpressionFunction(`(${bodyForce[0]}) / ${area * E}`, { coordinates: ['x'] });
  const collocation = new Collocation([mesh, qMesh], source, held, {
    pointsPerElement,
    equilibriumWeight,
    constitutiveWeight,
  });

  const history = [collocation.fit(mesh.nodes).loss];
  if (!network.frozen.mesh) {
    const groups = [...bar.boundaries, ...derivativeBoundaries].map(({ group }) => group);
    const descent = nodeDescent(
      network,
      collocation,
      new MovingNodes(mesh, [...groups, ...(bar.borders ?? [])]),
      history[0] || 1,
    );
    for (const stage of stages) runStage(descent, stage, (loss) => void history.push(loss));
  }
  const { values } = collocation.fit(network.mesh.nodes);
  const derivative = new MeshNN(atOrder(network.mesh, derivativeOrder));
  network.values.set(values.subarray(0, mesh.nodeCount));
  derivative.values.set(values.subarray(mesh.nodeCount));
  return { derivative, history };
}

function nodeDescent(network: MeshNN, collocation: Collocation, moving: MovingNodes, unit: number): Descent {
  const { mesh } = network;
  const x = new Float64Array(mesh.nodeCount);
  return {
    x,
    unit,
    objective(shift, gradient) {
      const nodes = moving.positions(shift);
      const penalty = moving.barrier(nodes, unit, gradient);
      if (penalty === Infinity) return Infinity;
      const { loss } = collocation.fit(nodes, gradient);
      moving.gather(gradient);
      return loss + penalty;
    },
    sizes: () => moving.spacings().map((spacing, node) => spacing * moving.free[node]),
    preconditioner() {
      const comply = moving.compliance(
        network.mesh,
        new Float64Array(mesh.cellCount).fill((10 * unit) / mesh.measure()),
      );
      return (gradient, out) => out.set(comply(gradient));
    },
    store: () => (network.mesh = mesh.withNodes(moving.positions(x))),
  };
}

function imposed(mesh: Mesh, supports: readonly Support[], offset: number): [number, number][] {
  return supports.flatMap(({ group, displacement: [value], place }) => {
    try {
      return value === undefined
        ? []
        : Array.from(mesh.groupNodes(group), (node): [number, number] => [offset + node, value]);
    } catch (cause) {
      throw cause instanceof InputError && place ? new InputError(cause.message, { ...place, cause }) : cause;
    }
  });
}

/** The cells and point groups of a bar, at any order. */
function atOrder(mesh: Mesh, order: number): Mesh {
  if (order >= mesh.order) return order === 2 ? raiseOrder(mesh) : mesh;
  const ends = mesh.blocks[0].connectivity.filter((_, i) => i % 3 < 2);
  const numbers = new Map([...new Set(ends)].map((node, number) => [node, number]));
  const renumber = (nodes: Int32Array): Int32Array => nodes.map((node) => numbers.get(node)!);
  const points = mesh.groups.filter(({ dimension }) => dimension === 0);
  return new Mesh({
    dimension: 1,
    nodes: Float64Array.from(numbers.keys(), (node) => mesh.nodes[node]),
    blocks: [{ type: 'line2', connectivity: renumber(ends) }],
    groups: points.map((group) => ({
      ...group,
      blocks: group.blocks.map((block) => ({ ...block, connectivity: renumber(block.connectivity) })),
    })),
    source: mesh.source,
  });
}
