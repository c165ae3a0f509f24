import { type CellBlock, type Mesh, type MeshGroup, referenceElement } from '@mor/mesh';
import type { Modes } from '../combine.js';
import type { SurrogatePhysics } from '../data.js';
import type { Solid } from '../fields/materials.js';
import type { StressName } from '../fields/names.js';
import { Readings } from '../fields/readings.js';
import type { SiteLayout } from '../fields/sites.js';
import { StressRecovery } from '../fields/stress.js';
import { boundedSearch, hasBounds } from './bounded-search.js';
import type { Search } from './extreme.js';
import { MAX_KEPT_GRADIENTS, reduceReadings } from './readings.js';
import { cellsHolding } from './stress-mean.js';

/** With fewer modes times sites than this, looking at every site is quick enough. */
const FEW_VALUES = 500;

/** Searches the sites of a group, so that each side of a jump of the material counts on its own. */
export function stressSearch(
  modes: Modes,
  solid: Solid,
  name: StressName,
  sign: number,
  group: MeshGroup | undefined,
): Search {
  let known: { layout: SiteLayout; search: Search } | undefined;
  const prepare = (layout: SiteLayout): Search => {
    const { recovery, nodes } = candidatesOf(solid, layout, group);
    const isWorthBounds = modes.length > 1 && modes.length * nodes.length > FEW_VALUES;
    if (isWorthBounds && hasBounds(solid) && modes.length * recovery.gradient.size <= MAX_KEPT_GRADIENTS)
      return boundedSearch(modes, solid, name, sign, recovery);
    const read = reduceReadings(modes, name, recovery, nodes.length);
    return (coefficients, mu) => {
      const values = read(coefficients, mu);
      let best = 0;
      for (let i = 1; i < values.length; i++) if (sign * values[i] > sign * values[best]) best = i;
      return { value: sign * values[best], node: nodes[best] };
    };
  };
  return (coefficients, mu) => {
    const layout = solid.sides.at(mu);
    if (known?.layout !== layout) known = { layout, search: prepare(layout) };
    return known.search(coefficients, mu);
  };
}

/** The readings among which an extreme is sought, and the node of each. */
interface Candidates {
  readonly recovery: StressRecovery;
  readonly nodes: readonly number[];
}

/** A job reads the same body in many bases, and a recovery takes longer to prepare than all else. */
const prepared = new WeakMap<SurrogatePhysics, WeakMap<Mesh, Map<string, Candidates>>>();

function candidatesOf(solid: Solid, layout: SiteLayout, group: MeshGroup | undefined): Candidates {
  const { physics, mesh, parameters, sides } = solid;
  const prepare = (): Candidates => {
    const { readings, nodes } = siteReadings(solid, layout, group);
    return { recovery: new StressRecovery(readings), nodes };
  };
  if (sides.moving) return prepare();
  if (!prepared.has(physics)) prepared.set(physics, new WeakMap());
  const known = prepared.get(physics)!.get(mesh) ?? new Map<string, Candidates>();
  prepared.get(physics)!.set(mesh, known);
  const key = JSON.stringify([group?.dimension, group?.tag, group?.name, parameters.sizes, [...solid.trialValues[0]]]);
  if (!known.has(key)) known.set(key, prepare());
  return known.get(key)!;
}

/** One reading for each site of a group, and its node. A face takes the sides of the cells that it bounds. */
function siteReadings(
  solid: Solid,
  layout: SiteLayout,
  group: MeshGroup | undefined,
): { readings: Readings; nodes: number[] } {
  const { mesh, sides } = solid;
  const { table } = sides;
  const readings = new Readings(solid, layout);
  const nodes: number[] = [];
  const isRead = new Uint8Array(layout.count);
  const read = (cell: number, entry: number): void => {
    const site = layout.ofEntry[entry];
    if (isRead[site]) return;
    isRead[site] = 1;
    const node = table.nodes[entry];
    const point = (): Float64Array => mesh.nodes.subarray(node * mesh.dimension, (node + 1) * mesh.dimension);
    readings.add(layout.cuts.has(cell) ? readings.blend(cell, point()) : site).close();
    nodes.push(node);
  };
  if (group && group.dimension < mesh.dimension) {
    for (const element of group.blocks.flatMap(elementsOf)) {
      const holding = cellsHolding(table, element);
      for (const node of element)
        for (const cell of holding.length > 0 ? holding : table.around(node))
          read(cell, table.nodes.indexOf(node, table.starts[cell]));
    }
    return { readings, nodes };
  }
  for (const cell of group?.cells ?? table.elements.keys())
    for (let entry = table.starts[cell]; entry < table.starts[cell + 1]; entry++) read(cell, entry);
  return { readings, nodes };
}

function elementsOf({ type, connectivity }: CellBlock): Int32Array[] {
  const n = referenceElement(type).nodeCount;
  return Array.from({ length: connectivity.length / n }, (_, i) => connectivity.subarray(i * n, (i + 1) * n));
}
