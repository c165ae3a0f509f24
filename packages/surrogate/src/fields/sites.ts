import { CellTable } from './cells.js';
import { type Cut, JumpFinder, jumps } from './jumps.js';
import type { Solid } from './materials.js';

/**
 * Where stresses are recovered. The strain jumps where the material does,
 * so a node has one site for each material around it. Sites are numbered material after material.
 */
export interface Sites {
  readonly count: number;
  /** The sites of material k are `starts[k]` to `starts[k + 1] - 1`. */
  readonly starts: Int32Array;
  readonly nodes: Int32Array;
  /** The site, or -1, of each entry of the connectivity, block after block. */
  readonly ofEntry: Int32Array;
}

/** All sites of a solid. Cells that a jump cuts share none with the others, since their strain mixes two sides. */
export interface SiteLayout extends Sites {
  readonly cuts: ReadonlyMap<number, Cut>;
  /** By `jumping` constant and site, the values that the sites were told apart by. Others are 0. */
  readonly constants: readonly number[][];
}

/** The sides of a solid's jumps of material, which may move with the parameters. */
export class Sides {
  readonly table: CellTable;
  /** Whether the layout depends on the parameters. */
  readonly moving: boolean;
  /** Whether some node has two sides, or some cell is cut. If not, stress is continuous. */
  readonly discontinuous: boolean;
  private readonly parts: { cells: Int32Array; finder: JumpFinder | undefined }[];
  /** The most constants that may jump in one material. */
  private readonly width: number;
  private latest: { mu: Float64Array; layout: SiteLayout };

  constructor({ mesh, materials, cellMaterials, trialValues }: Solid) {
    this.table = new CellTable(mesh);
    const lists = materials.map((): number[] => []);
    cellMaterials.forEach((k, cell) => lists[k].push(cell));
    this.parts = materials.map(({ jumping }, k) => {
      const cells = Int32Array.from(lists[k]);
      return { cells, finder: jumping.length > 0 ? new JumpFinder(this.table, jumping, cells) : undefined };
    });
    this.width = Math.max(...materials.map(({ jumping }) => jumping.length));
    const [mu, ...others] = trialValues;
    const layout = this.find(mu);
    this.latest = { mu, layout };
    const mayMove = materials.some(({ jumping }) => jumping.some(({ parametric }) => parametric));
    this.moving = mayMove && others.some((other) => !isSame(this.table, layout, this.find(other)));
    this.discontinuous = this.moving || layout.cuts.size > 0 || hasSharedNode(layout, mesh.nodeCount);
  }

  /** The layout at flat parameter values. It is the same object for as long as it holds. */
  at(mu: Float64Array): SiteLayout {
    const { latest } = this;
    if (!this.moving || latest.mu.every((value, i) => value === mu[i])) return latest.layout;
    const layout = this.find(mu);
    this.latest = { mu: mu.slice(), layout: isSame(this.table, layout, latest.layout) ? latest.layout : layout };
    return this.latest.layout;
  }

  private find(mu: Float64Array): SiteLayout {
    const { table, parts } = this;
    const ofEntry = new Int32Array(table.nodes.length);
    const starts = new Int32Array(parts.length + 1);
    const cuts = new Map<number, Cut>();
    const nodes: number[] = [];
    const constants = Array.from({ length: this.width }, (): number[] => []);
    // The sites of a node form two chains, from the newest back: one for whole cells, and one for cut ones.
    const newest = new Int32Array(2 * table.mesh.nodeCount).fill(-1);
    const older: number[] = [];

    parts.forEach(({ cells, finder }, k) => {
      const survey = finder?.survey(mu);
      survey?.cuts.forEach((cut, cell) => cuts.set(cell, cut));
      for (let c = 0; c < cells.length; c++) {
        const cell = cells[c];
        const isCut = survey?.cuts.has(cell) ? 1 : 0;
        let sample = finder ? finder.starts[c] : 0;
        for (let entry = table.starts[cell]; entry < table.starts[cell + 1]; entry++, sample++) {
          const chain = 2 * table.nodes[entry] + isCut;
          let site = newest[chain];
          while (survey && site >= starts[k] && jumps(survey, sample, constants, site)) site = older[site];
          if (site < starts[k]) {
            older.push(newest[chain]);
            site = newest[chain] = nodes.push(table.nodes[entry]) - 1;
            for (let i = 0; i < constants.length; i++) constants[i].push(survey?.values.at(i)?.[sample] ?? 0);
          }
          ofEntry[entry] = site;
        }
      }
      starts[k + 1] = nodes.length;
    });
    return { count: nodes.length, starts, nodes: Int32Array.from(nodes), ofEntry, cuts, constants };
  }
}

/**
 * Keeps the sites that are `wanted`, and of their entries those in `cells`, if that is given.
 * `numbers` holds the new number of each old site, or -1.
 */
export function selectSites(
  table: CellTable,
  sites: Sites,
  wanted: Uint8Array,
  cells: Uint8Array | undefined,
): Sites & { numbers: Int32Array } {
  const numbers = new Int32Array(sites.count);
  const before = new Int32Array(sites.count + 1);
  for (let site = 0; site < sites.count; site++) {
    numbers[site] = wanted[site] ? before[site] : -1;
    before[site + 1] = before[site] + wanted[site];
  }
  const ofEntry = new Int32Array(sites.ofEntry.length);
  for (let entry = 0; entry < ofEntry.length; entry++) ofEntry[entry] = numbers[sites.ofEntry[entry]];
  cells?.forEach((taken, cell) => taken || ofEntry.fill(-1, table.starts[cell], table.starts[cell + 1]));
  const nodes = sites.nodes.filter((_, site) => wanted[site]);
  return { count: nodes.length, starts: sites.starts.map((site) => before[site]), nodes, ofEntry, numbers };
}

/** Whether two layouts have the same sites and cut cells, and each site of a cut cell is on the same side. */
function isSame({ starts }: CellTable, a: SiteLayout, b: SiteLayout): boolean {
  if (a.cuts.size !== b.cuts.size || a.ofEntry.some((site, entry) => site !== b.ofEntry[entry])) return false;
  return [...a.cuts].every(([cell, { constant, middle }]) => {
    const other = b.cuts.get(cell);
    const sites = a.ofEntry.subarray(starts[cell], starts[cell + 1]);
    return (
      other?.constant === constant &&
      sites.every((site) => a.constants[constant][site] > middle === b.constants[constant][site] > other.middle)
    );
  });
}

function hasSharedNode({ nodes }: Sites, nodeCount: number): boolean {
  const seen = new Uint8Array(nodeCount);
  return nodes.some((node) => seen[node]++ > 0);
}
