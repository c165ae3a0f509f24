import { lameParameters, type Plane } from '@mor/materials';
import { type CellBlock, type MeshGroup, referenceElement } from '@mor/mesh';
import { mapModes, type Modes } from '../combine.js';
import { hookeStresses } from '../fields/kernels.js';
import type { Material, Solid } from '../fields/materials.js';
import { entryOf, type StressName } from '../fields/names.js';
import { Readings } from '../fields/readings.js';
import type { SiteLayout } from '../fields/sites.js';
import { invariantOf, StressRecovery } from '../fields/stress.js';
import { ClusterSearch, type Objective } from './cluster-search.js';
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
    const { readings, nodes } = siteReadings(solid, layout, group);
    const size = modes.length * nodes.length;
    const isPlain =
      solid.physics.kind === 'elasticity' &&
      solid.physics.law === 'linear' &&
      solid.materials.every((material) => solid.isPlain(material));
    if (isPlain && modes.length > 1 && size > FEW_VALUES && size * solid.mesh.dimension ** 2 <= MAX_KEPT_GRADIENTS)
      return boundedSearch(modes, name, sign, readings);
    const read = reduceReadings(modes, name, readings);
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

/** Under Hooke's law with uniform constants, the strains of a cluster bound its stresses. */
function boundedSearch(modes: Modes, name: StressName, sign: number, readings: Readings): Search {
  const { solid } = readings;
  const d = solid.mesh.dimension;
  const width = d * d;
  const { sites, gradient } = new StressRecovery(readings);
  const strains = mapModes(modes, gradient.size, (mode, H) => {
    gradient.apply(mode, H);
    // Rotations cause no stress, but would loosen the bounds.
    for (let at = 0; at < H.length; at += width)
      for (let i = 1; i < d; i++)
        for (let j = 0; j < i; j++) H[at + i * d + j] = H[at + j * d + i] = (H[at + i * d + j] + H[at + j * d + i]) / 2;
  });
  const parts = solid.materials.flatMap((material, k) => {
    const [from, to] = sites.starts.subarray(k);
    if (from === to) return [];
    const own = strains.map((strain) => strain.subarray(from * width, to * width));
    return {
      material,
      search: new ClusterSearch({ nodes: sites.nodes.subarray(from, to), width, modes: own }, solid.mesh),
    };
  });
  return (coefficients, mu) => {
    const best = { value: -Infinity, node: -1 };
    for (const { material, search } of parts)
      search.improve(best, coefficients, hookeObjective(solid, material, name, sign, mu));
    return best;
  };
}

function hookeObjective(
  { mesh, physics }: Solid,
  { moduli }: Material,
  name: StressName,
  sign: number,
  mu: Float64Array,
): Objective {
  const { dimension } = mesh;
  const plane = physics.plane as Plane | undefined;
  const [E, nu] = moduli.map((modulus) => {
    const value = new Float64Array(1);
    modulus.evaluate(new Float64Array(3), mu, value);
    return value[0];
  });
  const law = {
    dimension,
    sheet: dimension === 2 && plane === 'stress',
    ...lameParameters(E, nu, { dimension, plane }),
  };
  const entry = entryOf(name);
  const invariant = entry < 0 ? invariantOf(name) : (stress: Float64Array) => stress[entry];
  const site = { from: 0, to: 1 };
  const strain = new Float64Array(dimension * dimension);
  const stress = new Float64Array(6);
  // |σ n| ≤ (√d |λ| + 2μ) |ε|. The von Mises stress feels λ only where the sheet's missing σzz breaks the symmetry.
  const volumetric = Math.sqrt(dimension) * Math.abs(law.lambda);
  const deviatoric = 2 * Math.abs(law.mu);
  return {
    lipschitz:
      name === 'von_mises' ? Math.sqrt(1.5) * deviatoric + (law.sheet ? volumetric : 0) : deviatoric + volumetric,
    value(strains, at) {
      for (let i = 0; i < strain.length; i++) strain[i] = strains[at + i];
      hookeStresses(site, strain, law, stress);
      return sign * invariant(stress);
    },
  };
}
