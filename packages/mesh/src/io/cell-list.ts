import type { InputError } from '@mor/core';
import type { CellBlock } from '../blocks.js';
import type { CellType } from '../cells/kinds.js';
import { type ReferenceElement, referenceElement } from '../elements/reference-element.js';
import { IntList } from '../int-list.js';
import { MAX_CELLS, roughly } from '../limits.js';
import { uncollapse } from './collapsed.js';

export const NO_PYRAMIDS =
  'Mesh again with tetrahedra, hexahedra or prisms. Without the geometry, turn every cell into tetrahedra, as the filter Tetrahedralize of ParaView does.';

export const NO_SHELLS =
  'Model the part as a solid, for instance by extruding it to its thickness, or as a plane section.';

/** The cells of one type, and the number of each among all. */
interface Run {
  readonly element: ReferenceElement;
  readonly nodes: IntList;
  readonly numbers: IntList;
}

/** Cells of any type and dimension, numbered in the order of a file. */
export class CellList {
  count = 0;
  /** How many repeated some corners, and became simpler cells. */
  collapsed = 0;
  private readonly runs = new Map<CellType, Run>();

  /** `error` places a message at a cell, which may be the next one. */
  constructor(readonly error: (message: string, cell: number) => InputError) {}

  /** Adds the cell whose nodes, in Gmsh's order, start `nodes`, and returns its number. */
  add(type: CellType, nodes: Int32Array): number {
    if (this.count >= MAX_CELLS)
      throw this.error(`there are more than ${roughly(MAX_CELLS)} cells. Mesh more coarsely.`, this.count);
    const run = this.runOf(type);
    const { nodeCount, vertexCount, dimension } = run.element;
    if (vertexCount > dimension + 1 && repeatsCorner(nodes, vertexCount)) return this.addCollapsed(type, nodes);
    for (let a = 0; a < nodeCount; a++) run.nodes.push(nodes[a]);
    run.numbers.push(this.count);
    return this.count++;
  }

  /** The blocks of one dimension, and the number of each of their cells. */
  ofDimension(dimension: number): { blocks: CellBlock[]; numbers: Int32Array } {
    const runs = [...this.runs.values()].filter((run) => run.element.dimension === dimension && run.numbers.length > 0);
    const numbers = new Int32Array(runs.reduce((sum, run) => sum + run.numbers.length, 0));
    let at = 0;
    for (const run of runs) {
      numbers.set(run.numbers.toArray(), at);
      at += run.numbers.length;
    }
    return {
      blocks: runs.map(({ element, nodes }) => ({ type: element.type, connectivity: nodes.toArray() })),
      numbers,
    };
  }

  private addCollapsed(type: CellType, given: Int32Array): number {
    const { nodeCount, vertexCount, dimension } = referenceElement(type);
    const nodes = [...given.subarray(0, nodeCount)];
    const simpler = uncollapse({ type, nodes });
    if (!simpler) {
      const corners = new Set(nodes.slice(0, vertexCount)).size;
      const problem =
        dimension === 3 && corners === 5
          ? `is a pyramid, and pyramids are not supported. ${NO_PYRAMIDS}`
          : 'is no triangle, tetrahedron or prism either. Mend its nodes, or mesh again.';
      throw this.error(`this ${type} cell has only ${corners} distinct corners. It ${problem}`, this.count);
    }
    this.collapsed++;
    return this.add(simpler.type, Int32Array.from(simpler.nodes));
  }

  private runOf(type: CellType): Run {
    let run = this.runs.get(type);
    if (!run)
      this.runs.set(type, (run = { element: referenceElement(type), nodes: new IntList(), numbers: new IntList() }));
    return run;
  }
}

function repeatsCorner(nodes: Int32Array, count: number): boolean {
  for (let a = 1; a < count; a++) for (let b = 0; b < a; b++) if (nodes[a] === nodes[b]) return true;
  return false;
}
