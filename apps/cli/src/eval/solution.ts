import type { Surrogate } from '@mor/surrogate';
import { isDisplacement } from '@mor/surrogate/internal';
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
  const table = new Table([...axes, ...(isDisplacement(surrogate) ? axes.map((axis) => `u${axis}`) : ['u'])]);
  if (pointsFile === undefined) return addRows(table, surrogate.nodes(mu, at), dimension, u, components);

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
      addRows(table, points, dimension, surrogate.sample(points, mu, at), components);
    } catch (error) {
      // Finds the row that is at fault.
      for (const row of rows)
        withHint(() => surrogate.sample(pointsOf([row]), mu, at), { file: pointsFile, line: row.line });
      throw error;
    }
  }
  return table;
}

function addRows(table: Table, points: Float64Array, dimension: number, u: Float64Array, components: number): Table {
  for (let row = 0; row * dimension < points.length; row++) {
    for (let k = 0; k < dimension; k++) table.add(points[row * dimension + k]);
    for (let k = 0; k < components; k++) table.add(u[row * components + k]);
  }
  return table;
}
