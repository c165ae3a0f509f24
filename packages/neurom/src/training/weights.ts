import { matrix, type Matrix } from '@mor/linalg';
import { InterpPara } from '../network/interp-para.js';
import type { Network } from '../network/network.js';

/** Views of one vector that holds all weights of a network, or a gradient in them. */
export interface Weights {
  /** How far each node of the mesh has moved. */
  readonly shift: Float64Array;
  readonly space: Matrix;
  readonly factors: readonly InterpPara[];
}

/** Which weights train. */
export interface Selection {
  readonly mesh: boolean;
  readonly parameterMesh: boolean;
  /** The first mode whose space part trains. */
  readonly firstSpace: number;
  /** The first mode whose parameter factors train. */
  readonly firstFactor: number;
}

/** All that is not frozen. */
export function unfrozen({ frozen, spaceModes, liftingModes }: Network): Selection {
  const [modes] = spaceModes.shape;
  return {
    mesh: !frozen.mesh,
    parameterMesh: !frozen.parameterMesh,
    firstSpace: frozen.space ? modes : 0,
    firstFactor: frozen.parameters ? modes : liftingModes,
  };
}

export function viewWeights({ spaceModes, parameterModes }: Network, x: Float64Array): Weights {
  let end = 0;
  const take = (count: number): Float64Array => x.subarray(end, (end += count));
  const like = ({ shape: [rows, cols] }: Matrix): Matrix => matrix(rows, cols, take(rows * cols));
  return {
    shift: take(spaceModes.shape[1]),
    space: like(spaceModes),
    factors: parameterModes.map(({ nodes, order, values }) => new InterpPara(take(nodes.length), order, like(values))),
  };
}

export function packWeights(network: Network): Float64Array {
  const { spaceModes, parameterModes } = network;
  const parts = [spaceModes.data, ...parameterModes.flatMap(({ nodes, values }) => [nodes, values.data])];
  let end = spaceModes.shape[1];
  const x = new Float64Array(parts.reduce((sum, { length }) => sum + length, end));
  for (const part of parts) x.set(part, (end += part.length) - part.length);
  return x;
}

/** Zeroes the entries of values and parameter nodes that do not train. */
export function clearUnselected({ space, factors }: Weights, selection: Selection, held: Int32Array): void {
  const [modes, dofs] = space.shape;
  space.data.fill(0, 0, selection.firstSpace * dofs);
  for (let m = selection.firstSpace; m < modes; m++) for (const dof of held) space.data[m * dofs + dof] = 0;
  for (const { nodes, values } of factors) {
    values.data.fill(0, 0, selection.firstFactor * values.shape[1]);
    if (!selection.parameterMesh) nodes.fill(0);
    nodes[0] = nodes[nodes.length - 1] = 0;
  }
}
