import { CELLS, type CellType } from '../../cells/kinds.js';
import { IntList } from '../../int-list.js';
import { MAX_COORDINATE } from '../../limits.js';
import { explainUnsupported } from './element-types.js';
import type { Scanner } from '../scanner.js';

/** The elements of one type, as the file lists them. */
export interface ElementList {
  readonly type: CellType;
  readonly nodeCount: number;
  readonly nodes: IntList;
  /** For each element, an index into `Records.labels`. */
  readonly labels: IntList;
  /** Where each element starts in the file. */
  readonly positions: IntList;
}

/** A curve, surface or volume of the geometry that is in no physical group. */
export interface UngroupedEntity {
  readonly dimension: number;
  readonly tag: number;
  /** Its lowest corner, then its highest. */
  readonly box: readonly number[];
  /** The label of its elements, if they may have been saved all the same. */
  readonly label?: number;
}

/** Collects the nodes and elements of a file, in whichever version, with node tags turned into indices. */
export class Records {
  nodeCount = 0;
  /** Three per node, and then spare room. */
  coordinates = new Float64Array(0);
  readonly nodePositions = new IntList();
  /** By Gmsh's type number, in order of first appearance. */
  readonly elements = new Map<number, ElementList>();
  /** Sets of physical tags. The first is empty. */
  readonly labels: number[][] = [[]];
  /** For each dimension, the names of the physical tags. */
  readonly names = [0, 1, 2, 3].map(() => new Map<number, string>());
  /** By label, the point, curve, surface or volume of the geometry that its elements lie on. */
  readonly entities = new Map<number, { readonly dimension: number; readonly tag: number }>();
  ungrouped: UngroupedEntity[] = [];
  readonly scanner: Scanner;
  /** Node indices plus one by tag. Tags too large for the file's length to justify a table go into the map. */
  private table = new Int32Array(0);
  private readonly largeTags = new Map<number, number>();

  constructor(
    scanner: Scanner,
    private readonly maxOrder = 2,
  ) {
    this.scanner = scanner;
  }

  reserveNodes(count: number): void {
    const needed = 3 * (this.nodeCount + count);
    if (needed <= this.coordinates.length) return;
    const larger = new Float64Array(Math.max(needed, 2 * this.coordinates.length));
    larger.set(this.coordinates);
    this.coordinates = larger;
  }

  /** Reads the coordinates of a node whose record starts at `start`. */
  readNode(tag: number, start: number): void {
    const { scanner, coordinates } = this;
    const at = 3 * this.nodeCount;
    for (let k = 0; k < 3; k++) {
      const x = (coordinates[at + k] = scanner.real());
      if (!(Math.abs(x) <= MAX_COORDINATE))
        throw scanner.error(`node ${tag} has the coordinate ${x}. Mend it, or mesh again.`, start);
    }
    const earlier = this.indexOf(tag);
    if (earlier < 0) return this.register(tag, start);
    // Partitions that were joined into one file repeat the nodes that they share.
    if ([0, 1, 2].some((k) => coordinates[3 * earlier + k] !== coordinates[at + k])) {
      throw scanner.error(`two different nodes have the tag ${tag}. Give each its own.`, start);
    }
  }

  /** The list for one of Gmsh's element types, which is named at `position`. */
  listOf(mshType: number, position: number): ElementList {
    let list = this.elements.get(mshType);
    if (list) return list;
    const cell = CELLS.find(({ msh, order }) => msh === mshType && order <= this.maxOrder);
    if (!cell) throw this.scanner.error(explainUnsupported(mshType), position);
    list = {
      type: cell.type,
      nodeCount: cell.nodes.length,
      nodes: new IntList(),
      labels: new IntList(),
      positions: new IntList(),
    };
    this.elements.set(mshType, list);
    return list;
  }

  /** Reads the nodes of an element, which end the record that starts at `start`. */
  readElement(list: ElementList, label: number, start: number): void {
    const { scanner } = this;
    for (let a = 0; a < list.nodeCount; a++) {
      const tag = scanner.size();
      const node = this.indexOf(tag);
      if (node < 0) {
        throw scanner.error(
          `this element uses node ${tag}, which $Nodes does not define. Write the mesh again with Gmsh.`,
          start,
        );
      }
      list.nodes.push(node);
    }
    list.labels.push(label);
    list.positions.push(start);
    scanner.endRecord(start);
  }

  /** Stores a set of physical tags, whose signs only give an orientation, and returns its label. */
  addLabel(tags: number[]): number {
    return this.labels.push([...new Set(tags.map(Math.abs))].filter((tag) => tag !== 0)) - 1;
  }

  private indexOf(tag: number): number {
    const entry = tag >= 0 && tag < this.table.length ? this.table[tag] : 0;
    return entry > 0 ? entry - 1 : (this.largeTags.get(tag) ?? -1);
  }

  private register(tag: number, start: number): void {
    this.nodePositions.push(start);
    if (tag < 0 || 4 * tag > this.scanner.bytes.length) {
      this.largeTags.set(tag, this.nodeCount++);
      return;
    }
    if (tag >= this.table.length) {
      const larger = new Int32Array(2 * tag + 1024);
      larger.set(this.table);
      this.table = larger;
    }
    this.table[tag] = ++this.nodeCount;
  }
}
