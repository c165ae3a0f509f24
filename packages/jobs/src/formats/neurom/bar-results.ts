import type { Mesh } from '@mor/mesh';
import { barSolution, compareBar, type Comparison, MeshNN, type Solid } from '@mor/neurom';
import type { Surrogate } from '@mor/surrogate';
import type { NeuromJob } from './schema.js';
import type { Series } from '../../result/page-content.js';
import type { Report } from '../../study.js';
import type { RunLog } from '../../run-log.js';
import { namedChart, type Charts } from './charts.js';

const NO_FORMULA = 'This bar is held away from its ends, so it is not compared with the analytic solution.';
/** More paths than this cannot be told apart in a chart. */
const MAX_PATHS = 60;

/** A bar against its formula. `paths` holds its nodes at the start and after each epoch. */
export function barResults(
  job: NeuromJob,
  trained: { field: MeshNN; derivative?: MeshNN | undefined; paths: readonly Float64Array[] },
  solid: Solid,
  log: RunLog,
): Report {
  const { n_visualization: count, Show_Trajectories } = job.settings.postprocess;
  const { field, paths } = trained;
  const trajectories = Show_Trajectories ? trajectoryChart(job, paths) : {};
  const solution = barSolution(field.mesh, solid, solid.E);
  if (!solution) {
    log.note(NO_FORMULA);
    return { charts: trajectories };
  }
  const { x, u, du } = compareBar(trained, solution, { count });
  const nodes: Series[] = [
    { label: 'initial nodes', x: paths[0], y: paths[0].map(() => 0), style: 'points' },
    { label: 'final nodes', x: field.mesh.nodes, y: field.values, style: 'points' },
  ];
  const chart = (name: string, yLabel: string, values: Comparison, more: Series[] = []): Charts =>
    namedChart(job, name, { title: name, xLabel: 'x', yLabel, series: [...curves(x, values), ...more] });
  return {
    ...report(solution.u, u, du, log),
    charts: { ...chart('Displacement', 'u', u, nodes), ...chart('Gradient', 'du/dx', du), ...trajectories },
  };
}

/** A parametric bar against its formula, at the default parameters. */
export function parametricBarResults(
  job: NeuromJob,
  surrogate: Surrogate,
  bar: Pick<Solid, 'boundaries' | 'area'>,
  log: RunLog,
): Report {
  const { n_visualization: count, Plot_ROM_FOM } = job.settings.postprocess;
  const mesh = surrogate.data.mesh as Mesh;
  const [right, left = right] = surrogate.parameters;
  const solution = barSolution(mesh, bar, left.name, right.name);
  if (!solution) {
    log.note(NO_FORMULA);
    return {};
  }
  const compareAt = (changes: Record<string, number>): ReturnType<typeof compareBar> => {
    const values = { ...(surrogate.defaults() as Record<string, number>), ...changes };
    const field = new MeshNN(mesh);
    field.values.set(surrogate.solve(values));
    return compareBar({ field }, solution, { count, values });
  };
  const { u, du } = compareAt({});
  const [low, high] = left.range;
  const series = (Plot_ROM_FOM ? [low, (low + high) / 2, high] : []).flatMap((value) => {
    const compared = compareAt({ [left.name]: value });
    return curves(compared.x, compared.u, ` at ${left.name} = ${Number(value.toPrecision(4))}`);
  });
  const chart = { title: 'Displacement', xLabel: 'x', yLabel: 'u', series };
  return {
    ...report(solution.u, u, du, log),
    charts: Plot_ROM_FOM ? namedChart(job, 'Para_displacements', chart) : {},
  };
}

function report(expression: string, u: Comparison, du: Comparison, log: RunLog): Report {
  log.note(
    `Error against the analytic solution: ${u.error.toExponential(1)} in u, ${du.error.toExponential(1)} in du/dx.`,
  );
  return { reference: { label: 'analytic', expression }, details: { analytic: { u: u.error, du: du.error } } };
}

function curves(x: Float64Array, { computed, exact }: Comparison, suffix = ''): Series[] {
  return [
    { label: `computed${suffix}`, x, y: computed },
    { label: `analytic${suffix}`, x, y: exact, style: 'dashed' },
  ];
}

function trajectoryChart(job: NeuromJob, paths: readonly Float64Array[]): Charts {
  const stride = Math.ceil(paths[0].length / MAX_PATHS);
  const points = paths.flatMap((nodes, epoch) =>
    Array.from(
      nodes.filter((_, node) => node % stride === 0),
      (x) => [epoch, x],
    ),
  );
  const series: Series[] = [
    { label: 'nodes', x: points.map(([epoch]) => epoch), y: points.map(([, x]) => x), style: 'points' },
  ];
  return namedChart(job, 'Trajectories', { title: 'Node positions', xLabel: 'epoch', yLabel: 'x', series });
}
