import { checkOptions, InputError } from '@mor/core';
import {
  type CellBlock,
  countCells,
  gatherNodes,
  indicesWhere,
  positionsIn,
  renumberNodes,
  selectCells,
  usedNodes,
} from './blocks.js';
import { CellValues } from './elements/cell-values.js';
import { isAffine, referenceElement } from './elements/reference-element.js';
import { completeGroup, describeGroup, findGroup, GROUP_KINDS, type MeshGroup } from './groups.js';
import { boundaryFaces, type Faces, FaceTable, glueFaces } from './topology/faces.js';
import { restrictGlue } from './topology/periodic.js';
import { validateMesh } from './validate.js';

/** What a mesh is made of. The arrays are kept, not copied. */
export interface MeshData {
  readonly dimension: number;
  /** `nodes[node * dimension + k]`. */
  readonly nodes: Float64Array;
  /** The cells of the domain, numbered block after block. They have one order, and either orientation. */
  readonly blocks: readonly CellBlock[];
  /** A group of the mesh's own dimension needs only `cells` (with no blocks) or only `blocks`. */
  readonly groups?: readonly MeshGroup[] | undefined;
  /** The file that errors name. */
  readonly source?: string | undefined;
  /** For each node, the node that a translation glues it to, or itself. */
  readonly periodic?: Int32Array | undefined;
}

/** A group, or its name or tag. */
export type GroupKey = MeshGroup | string | number;

/** An unstructured mesh in one, two or three dimensions, with its physical groups. */
export class Mesh implements MeshData {
  readonly dimension: number;
  readonly nodes: Float64Array;
  readonly blocks: readonly CellBlock[];
  readonly groups: readonly MeshGroup[];
  readonly source: string | undefined;
  readonly periodic: Int32Array | undefined;
  readonly nodeCount: number;
  readonly cellCount: number;
  /** The polynomial order of the cells, 1 or 2. */
  readonly order: number;
  #table: FaceTable | undefined;
  #faces: Faces | undefined;

  constructor(data: MeshData) {
    validateMesh(data);
    const { dimension, nodes, blocks, groups = [], source, periodic } = data;
    this.dimension = dimension;
    this.nodes = nodes;
    this.blocks = blocks;
    this.groups = groups.map((group) => (group.dimension === dimension ? completeGroup(group, blocks, source) : group));
    this.source = source;
    this.periodic = periodic;
    this.nodeCount = nodes.length / dimension;
    this.cellCount = countCells(blocks);
    this.order = referenceElement(blocks[0].type).order;
  }

  /** The length, area or volume of the domain. */
  measure(): number {
    // Kahan's summation: the measures of a uniform grid would all round the same way.
    let [sum, lost] = [0, 0];
    for (const measure of this.cellMeasures()) {
      const next = sum + (measure + lost);
      lost = measure + lost - (next - sum);
      sum = next;
    }
    return sum;
  }

  /** The length, area or volume of each cell, curved ones included. */
  cellMeasures(): Float64Array {
    const measures = new Float64Array(this.cellCount);
    this.visitCells(({ weights }, cell) => {
      for (let q = 0; q < weights.length; q++) measures[cell] += weights[q];
    });
    return measures;
  }

  /** The centre of mass of each cell, `[cell * dimension + k]`. */
  centroids(): Float64Array {
    const { dimension } = this;
    const centroids = new Float64Array(this.cellCount * dimension);
    this.visitCells(({ weights, points }, cell) => {
      for (let k = 0; k < dimension; k++) {
        let measure = weights[0];
        let moment = 0;
        for (let q = 1; q < weights.length; q++) {
          measure += weights[q];
          moment += weights[q] * (points[q * dimension + k] - points[k]);
        }
        centroids[cell * dimension + k] = points[k] + (measure > 0 ? moment / measure : 0);
      }
    });
    return centroids;
  }

  /** The lowest and the highest corner of the box around the nodes. */
  bounds(): [low: number[], high: number[]] {
    const { dimension, nodes } = this;
    const [low, high] = [Infinity, -Infinity].map((start) => Array<number>(dimension).fill(start));
    for (let k = 0; k < dimension; k++) {
      for (let i = k; i < nodes.length; i += dimension) {
        if (nodes[i] < low[k]) low[k] = nodes[i];
        if (nodes[i] > high[k]) high[k] = nodes[i];
      }
    }
    return [low, high];
  }

  /** The same cells and groups on moved nodes. */
  withNodes(nodes: Float64Array): Mesh {
    if (nodes.length !== this.nodes.length) {
      throw new InputError(
        `${this.nodeCount} nodes in ${this.dimension}D need ${this.nodes.length} coordinates, not ${nodes.length}.`,
      );
    }
    return new Mesh({ ...this, nodes });
  }

  /** The mesh of a group of cells, with what lies on it of the other groups. Its nodes are `groupNodes(group)`. */
  restrictTo(key: GroupKey): Mesh {
    const { dimension, periodic } = this;
    const group = this.group(key, { dimension });
    const kept = this.groupNodes(group);
    const nodeNumbers = positionsIn(kept, this.nodeCount);
    const cellNumbers = positionsIn(group.cells!, this.cellCount);
    const blocks = renumberNodes(group.blocks, nodeNumbers);
    const isOwn = (cell: number): boolean => cell >= 0 && cellNumbers[cell] >= 0;
    // A face can have all its nodes on the part and yet belong to a cell outside it.
    const ownFaces = (block: CellBlock): CellBlock[] => {
      const { inside, outside } = this.faceTable().faces;
      const faces = this.faceTable().find(block);
      const touches = (i: number): boolean => faces[i] < 0 || isOwn(inside[faces[i]]) || isOwn(outside[faces[i]]);
      return selectCells([block], indicesWhere(faces.length, touches));
    };
    const groups = this.groups.flatMap((other): MeshGroup[] => {
      if (other.dimension === dimension) {
        const cells = other.cells!.filter(isOwn).map((cell) => cellNumbers[cell]);
        return cells.length > 0 ? [{ ...other, cells, blocks: [] }] : [];
      }
      const touching = other.dimension === dimension - 1 ? other.blocks.flatMap(ownFaces) : other.blocks;
      const blocks = renumberNodes(touching, nodeNumbers);
      return blocks.length > 0 ? [{ ...other, blocks }] : [];
    });
    const glue = periodic && restrictGlue(periodic, kept);
    return new Mesh({ ...this, nodes: gatherNodes(this.nodes, kept, dimension), blocks, groups, periodic: glue });
  }

  /** The group with a name or tag, among those of one `dimension` if that is given. The error lists the groups. */
  group(key: GroupKey, options: { dimension?: number | undefined } = {}): MeshGroup {
    checkOptions('Mesh.group', options, ['dimension']);
    const { dimension } = options;
    if (typeof key !== 'object') return findGroup(this.groups, key, dimension, this.source);
    if (dimension !== undefined && key.dimension !== dimension) {
      const [kind, needed] = [GROUP_KINDS[key.dimension], GROUP_KINDS[dimension]];
      throw new InputError(`group ${describeGroup(key)} is a ${kind} group, where a ${needed} group is needed.`);
    }
    return dimension === this.dimension ? completeGroup(key, this.blocks, this.source) : key;
  }

  /** The nodes of a group, ascending. */
  groupNodes(key: GroupKey): Int32Array {
    return usedNodes(this.group(key).blocks, this.nodeCount);
  }

  /** Every face once: points in 1D, edges in 2D, polygons in 3D. Periodic sides are glued. The result is shared. */
  faces(): Faces {
    const { faces } = this.faceTable();
    return (this.#faces ??= this.periodic ? glueFaces(this, faces, this.periodic) : faces);
  }

  /** The faces on the boundary, with outward normals. */
  boundary(): CellBlock[] {
    return selectCells(this.faces().blocks, boundaryFaces(this.faces()));
  }

  /** The faces of a group, in its order, with outward normals. A face between two cells keeps its orientation. */
  orientOutward(key: GroupKey): CellBlock[] {
    const group = this.group(key, { dimension: this.dimension - 1 });
    const table = this.faceTable();
    return group.blocks.flatMap((block) => {
      const faces = table.find(block);
      if (faces.includes(-1)) {
        throw new InputError(
          `group ${describeGroup(group)} has a cell that is no face of the mesh. Embed its ${GROUP_KINDS[group.dimension]}s in the domain.`,
          { file: this.source },
        );
      }
      const { nodeCount } = referenceElement(block.type);
      return selectCells(table.faces.blocks, faces).map(({ type, connectivity, signs }) => {
        const oriented = { type, connectivity: connectivity.slice(), ...(signs && { signs: signs.slice() }) };
        faces.forEach((face, i) => {
          if (table.faces.outside[face] < 0) return;
          oriented.connectivity.set(block.connectivity.subarray(i * nodeCount, (i + 1) * nodeCount), i * nodeCount);
          if (oriented.signs) oriented.signs[i] = block.signs?.[i] ?? 1;
        });
        return oriented;
      });
    });
  }

  /** @internal */
  faceTable(): FaceTable {
    return (this.#table ??= new FaceTable(this));
  }

  /** Visits each cell with a rule that integrates x det J exactly. */
  private visitCells(visit: (values: CellValues, cell: number) => void): void {
    let first = 0;
    for (const block of this.blocks) {
      const element = referenceElement(block.type);
      const values = new CellValues(this, block, element.quadrature(isAffine(element) ? 1 : 3 * element.order - 1));
      for (let cell = 0; cell < values.cellCount; cell++) {
        values.reinit(cell);
        visit(values, first + cell);
      }
      first += values.cellCount;
    }
  }
}
