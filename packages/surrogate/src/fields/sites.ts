import { referenceElement } from '@mor/mesh';
import type { Solid } from './materials.js';

/** How far towards the centre of a cell its material is read, so that a jump along its faces falls outside. */
const INSET = 1e-7;

/** A relative difference in E, or a difference in ν, above which two cells meet at a jump. */
const JUMP = 1e-3;

/**
 * Where stresses are recovered. The strain jumps where the material does,
 * so a node has one site for each material around it. Sites are numbered material after material.
 */
export interface Sites {
  readonly count: number;
  /** The sites of material k are `starts[k]` to `starts[k + 1] - 1`. */
  readonly starts: Int32Array;
  readonly nodes: Int32Array;
  /** Three coordinates per site: its node, moved a hair into the material. */
  readonly points: Float64Array;
  /** The site, or -1, of each entry of the connectivity, block after block. */
  readonly ofEntry: Int32Array;
}

/** Which part of a mesh takes part. Each is nonzero for what does; by default all does. */
export interface Selection {
  readonly nodes?: Uint8Array | undefined;
  readonly cells?: Uint8Array | undefined;
}

/** Finds the sites of the selected nodes in the selected cells. */
export function findSites(solid: Solid, selection: Selection): Sites {
  const { mesh, materials, someMu } = solid;
  const ofEntry = new Int32Array(mesh.blocks.reduce((sum, block) => sum + block.connectivity.length, 0)).fill(-1);
  const starts = new Int32Array(materials.length + 1);
  const nodes: number[] = [];
  const points: number[] = [];
  // The sites of a node form a chain, from its newest back.
  const newest = new Int32Array(mesh.nodeCount).fill(-1);
  const older: number[] = [];
  const constants: number[] = [];
  let [E, nu] = [new Float64Array(0), new Float64Array(0)];

  materials.forEach((material, k) => {
    const uniform = material.E.uniform && material.nu.uniform;
    forEachCell(solid, k, selection, (cellNodes, firstEntry) => {
      const inside = uniform ? undefined : insetPoints(solid, cellNodes);
      if (E.length !== cellNodes.length)
        [E, nu] = [new Float64Array(cellNodes.length), new Float64Array(cellNodes.length)];
      if (inside) {
        material.E.evaluate(inside, someMu, E);
        material.nu.evaluate(inside, someMu, nu);
      }
      for (let a = 0; a < cellNodes.length; a++) {
        const node = cellNodes[a];
        if (selection.nodes && !selection.nodes[node]) continue;
        let site = newest[node];
        while (inside && site >= starts[k] && jumps(E[a], nu[a], constants[2 * site], constants[2 * site + 1])) {
          site = older[site];
        }
        if (site < starts[k]) {
          older.push(newest[node]);
          site = newest[node] = nodes.push(node) - 1;
          constants.push(E[a], nu[a]);
          for (let i = 0; i < 3; i++) points.push(inside ? inside[3 * a + i] : 0);
        }
        ofEntry[firstEntry + a] = site;
      }
    });
    starts[k + 1] = nodes.length;
  });
  return { count: nodes.length, starts, nodes: Int32Array.from(nodes), points: Float64Array.from(points), ofEntry };
}

function jumps(E: number, nu: number, otherE: number, otherNu: number): boolean {
  return Math.abs(E - otherE) > JUMP * Math.abs(E) || Math.abs(nu - otherNu) > JUMP;
}

/** Visits the selected cells of one material that hold a selected node. */
function forEachCell(
  { mesh, cellMaterials }: Solid,
  material: number,
  { nodes, cells }: Selection,
  visit: (cellNodes: Int32Array, firstEntry: number) => void,
): void {
  let [cell, offset] = [0, 0];
  for (const { type, connectivity } of mesh.blocks) {
    const { nodeCount } = referenceElement(type);
    for (let at = 0; at < connectivity.length; at += nodeCount, cell++) {
      if (cellMaterials[cell] !== material || (cells && !cells[cell])) continue;
      let touched = !nodes;
      for (let a = 0; nodes && !touched && a < nodeCount; a++) touched = nodes[connectivity[at + a]] !== 0;
      if (touched) visit(connectivity.subarray(at, at + nodeCount), offset + at);
    }
    offset += connectivity.length;
  }
}

function insetPoints({ mesh: { dimension, nodes } }: Solid, cellNodes: Int32Array): Float64Array {
  const points = new Float64Array(3 * cellNodes.length);
  for (let i = 0; i < dimension; i++) {
    let centre = 0;
    for (const node of cellNodes) centre += nodes[node * dimension + i] / cellNodes.length;
    cellNodes.forEach((node, a) => {
      const x = nodes[node * dimension + i];
      points[3 * a + i] = x + INSET * (centre - x);
    });
  }
  return points;
}
