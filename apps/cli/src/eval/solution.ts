import type { Mesh } from '@mor/mesh';
import type { Surrogate } from '@mor/surrogate';
import { isDisplacement, locate } from '@mor/surrogate/internal';
import type { NumberRow } from '../input/csv.js';
import { fixedParameters, fixedTime, readInput } from './columns.js';
import { type Setting, withHint } from './setting.js';
import { Table } from './table.js';

const AXES = ['x', 'y', 'z'];

/** The solution at the nodes or at the points of a file, or the outputs of a model that has no solution. */
export function solution(surrogate: Surrogate, pointsFile: string | undefined, setting: Setting): Table {
  const { components, outputNames, data } = surrogate;
  const { mu, at } = setting;
  if (surrogate.dofs === 0) {
    const outputs = surrogate.outputs(mu, at);
    const table = new Table(outputNames);
    for (const name of outputNames) table.add(outputs[name]);
    return table;
  }
  const u = surrogate.solve(mu, at);
  if (!data.mesh) return addRows(new Table(['dof', 'u']), Float64Array.from(u.keys()), 1, u, 1);

  const { dimension } = data.mesh;
  const axes = AXES.slice(0, dimension);
  const unknowns = isDisplacement(surrogate) ? axes.map((axis) => `u${axis}`) : ['u'];
  const temperature = surrogate.fieldNames.includes('temperature') ? surrogate.field('temperature', mu, at) : undefined;
  const table = new Table([...axes, ...unknowns, ...(temperature ? ['temperature'] : [])]);
  const nodes = surrogate.nodes(mu, at);
  if (pointsFile === undefined) return addRows(table, nodes, dimension, u, components, temperature);
  const mesh = temperature && nodes !== data.mesh.nodes ? data.mesh.withNodes(nodes) : data.mesh;

  const absent = AXES.slice(dimension).map((axis) => ({
    names: [axis],
    value: 0,
    since: `the model is ${dimension}D`,
  }));
  const fixed = [...absent, ...fixedParameters(surrogate, setting), fixedTime(surrogate, setting)];
  const columns = axes.map((axis) => ({ names: [axis] }));
  const pointsOf = (rows: readonly NumberRow[]): Float64Array => new Float64Array(rows.flatMap(({ values }) => values));
  for (const rows of readInput(pointsFile, columns, { fixed }).batches) {
    const points = pointsOf(rows);
    try {
      addRows(
        table,
        points,
        dimension,
        surrogate.sample(points, mu, at),
        components,
        temperature && interpolate(mesh, temperature, points),
      );
    } catch (error) {
      // Finds the row that is at fault.
      for (const row of rows)
        withHint(() => surrogate.sample(pointsOf([row]), mu, at), { file: pointsFile, line: row.line });
      throw error;
    }
  }
  return table;
}

function interpolate(mesh: Mesh, nodal: Float64Array, points: Float64Array): Float64Array {
  const d = mesh.dimension;
  return new Float64Array(points.length / d).map((_, p) => {
    const { nodes, weights } = locate(mesh, points.subarray(p * d, (p + 1) * d), 'The point');
    return weights.reduce((sum, weight, a) => sum + weight * nodal[nodes[a]], 0);
  });
}

function addRows(
  table: Table,
  points: Float64Array,
  dimension: number,
  u: Float64Array,
  components: number,
  temperature?: Float64Array,
): Table {
  for (let row = 0; row * dimension < points.length; row++) {
    for (let k = 0; k < dimension; k++) table.add(points[row * dimension + k]);
    for (let k = 0; k < components; k++) table.add(u[row * components + k]);
    if (temperature) table.add(temperature[row]);
  }
  return table;
}
