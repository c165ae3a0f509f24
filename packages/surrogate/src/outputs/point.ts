import { InputError } from '@mor/core';
import type { Mesh } from '@mor/mesh';
import type { Modes } from '../combine.js';
import type { Solid } from '../fields/materials.js';
import { componentOf, type FieldName, isNorm, isStress, type StressName } from '../fields/names.js';
import { Readings } from '../fields/readings.js';
import type { SiteLayout } from '../fields/sites.js';
import { StressRecovery } from '../fields/stress.js';
import { locate, type Location } from '../locate.js';
import type { PointOutput } from './data.js';
import { compileCoefficient, type OutputContext, type Plan } from './plan.js';
import { type ReducedReadings, reduceReadings } from './readings.js';
import { componentOutput, type ReducedOutput } from './reduce.js';
import { pointStress } from './stress-mean.js';
import { stressOutput } from './stress-output.js';
import { sortedWeights } from './support.js';

/** Preparing a cell takes a pass over the mesh. After so many, a moving point reads the stress of the whole mesh. */
const PREPARED_CELLS = 24;

/** A field at a point, which may move with the parameters. */
export function planPoint({ name, value: field, at }: PointOutput, mesh: Mesh, context: OutputContext): Plan {
  if (at.every((x) => typeof x === 'number')) {
    const location = locate(mesh, Float64Array.from(at), 'the point');
    return () => ({ value: valueAt(field, location, context) });
  }
  if (at.length !== mesh.dimension)
    throw new InputError(`the point (${at.join(', ')}) must have ${mesh.dimension} coordinates, as the mesh has.`);
  const coordinates = at.map((x) => (typeof x === 'number' ? () => x : compileCoefficient(x, context)));
  const locationAt = (mu: Float64Array): Location =>
    locate(
      mesh,
      Float64Array.from(coordinates, (coordinate) => coordinate(mu)),
      `Output "${name}": the point`,
    );
  return () => {
    const outputAt = isStress(field)
      ? movingStress(context.modes, context.solid!, field)
      : (location: Location) => valueAt(field, location, context);
    return { value: (coefficients, mu) => outputAt(locationAt(mu))(coefficients, mu) };
  };
}

function valueAt(field: FieldName, location: Location, { modes, components, solid }: OutputContext): ReducedOutput {
  if (isStress(field)) return stressOutput(modes, solid!, field, pointStress(location));
  const weights = sortedWeights(location);
  const component = componentOf(field, components);
  if (component >= 0) return componentOutput(modes, components, component, weights);
  const parts = Array.from({ length: components }, (_, i) => componentOutput(modes, components, i, weights));
  return (coefficients, mu) => Math.hypot(...parts.map((part) => part(coefficients, mu)));
}

/** Gives what `pointStress` would at any location, from the sites of its cell. */
function movingStress(modes: Modes, solid: Solid, name: StressName): (location: Location) => ReducedOutput {
  let known: { layout: SiteLayout; cells: Map<number, ReducedReadings>; whole?: ReducedReadings } | undefined;
  const read = (layout: SiteLayout, sites: Iterable<number>): ReducedReadings => {
    const readings = new Readings(solid, layout);
    for (const site of sites) readings.add(site).close();
    return reduceReadings(modes, name, new StressRecovery(readings), readings.count);
  };
  return (location) => (coefficients, mu) => {
    const { cell, weights } = location;
    const layout = solid.sides.at(mu);
    if (layout.cuts.has(cell)) return stressOutput(modes, solid, name, pointStress(location))(coefficients, mu);
    if (known?.layout !== layout) known = { layout, cells: new Map() };
    const { starts } = solid.sides.table;
    const sites = layout.ofEntry.subarray(starts[cell], starts[cell + 1]);
    if (!known.cells.has(cell) && known.cells.size < PREPARED_CELLS) known.cells.set(cell, read(layout, sites));
    const own = known.cells.get(cell);
    const values = (own ?? (known.whole ??= read(layout, layout.nodes.keys())))(coefficients, mu);
    const value = weights.reduce((sum, weight, a) => sum + weight * values[own ? a : sites[a]], 0);
    return isNorm(name) ? Math.max(0, value) : value;
  };
}
