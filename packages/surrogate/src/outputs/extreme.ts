import { InputError } from '@mor/core';
import type { Mesh, MeshGroup } from '@mor/mesh';
import { mapModes } from '../combine.js';
import { componentOf, isStress } from '../fields/names.js';
import { type Best, ClusterSearch, type Objective } from './cluster-search.js';
import { type ExtremeOutput, fieldOf } from './data.js';
import { groupOf, type OutputContext, type Plan } from './plan.js';
import { stressSearch } from './stress-extreme.js';

/** Gives the largest value of a field times a sign, and its node. */
export type Search = (coefficients: Float64Array, mu: Float64Array) => Best;

/** The highest or the lowest nodal value of a field. */
export function planExtreme(output: ExtremeOutput, mesh: Mesh, context: OutputContext): Plan {
  const group = groupOf(output, mesh);
  if (group?.blocks.every(({ connectivity }) => connectivity.length === 0))
    throw new InputError(`its group ${JSON.stringify(output.group)} is empty. Choose another.`);
  const field = fieldOf(output)!;
  const sign = 'max' in output ? 1 : -1;
  return () => {
    const search = isStress(field)
      ? stressSearch(context.modes, context.solid!, field, sign, group)
      : solutionSearch(componentOf(field, context.components), sign, group, mesh, context);
    return {
      // Adding 0 turns −0 into 0.
      value: (coefficients, mu) => sign * search(coefficients, mu).value + 0,
      node: (coefficients, mu) => search(coefficients, mu).node,
    };
  };
}

/** `component` is -1 for the magnitude. */
function solutionSearch(
  component: number,
  sign: number,
  group: MeshGroup | undefined,
  mesh: Mesh,
  { modes, components }: OutputContext,
): Search {
  const nodes = mesh.groupNodes(group ?? { dimension: mesh.dimension, tag: 0, name: '', blocks: mesh.blocks });
  const width = component < 0 ? components : 1;
  const first = Math.max(0, component);
  const restricted = mapModes(modes, nodes.length * width, (mode, row) => {
    for (let a = 0; a < nodes.length; a++)
      for (let i = 0; i < width; i++) row[a * width + i] = mode[nodes[a] * components + first + i];
  });
  const search = new ClusterSearch({ nodes, width, modes: restricted }, mesh);
  const magnitude: Objective['value'] = (u, at) => {
    let square = 0;
    for (let i = at; i < at + width; i++) square += u[i] * u[i];
    return sign * Math.sqrt(square);
  };
  const objective: Objective = { value: component < 0 ? magnitude : (u, at) => sign * u[at], lipschitz: 1 };
  return (coefficients) => {
    const best = { value: -Infinity, node: -1 };
    search.improve(best, coefficients, objective);
    return best;
  };
}
