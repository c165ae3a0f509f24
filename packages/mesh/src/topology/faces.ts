import { InputError } from '@mor/core';
import { blockSize, type CellBlock, indicesWhere, selectCells } from '../blocks.js';
import { cellKind, type CellType } from '../cells/kinds.js';
import { CellValues } from '../elements/cell-values.js';
import { referenceElement } from '../elements/reference-element.js';
import { showPoint } from '../inspect/words.js';
import { centreOf, elementAt } from '../locate/nearest.js';
import type { Mesh } from '../mesh.js';
import { firstCorners, NodeSetIndex } from './node-set-index.js';
import { glueTranslates } from './periodic.js';

/** Faces, numbered block after block, with the cells on their two sides. Normals point out of `inside`. */
export interface Faces {
  readonly blocks: CellBlock[];
  readonly inside: Int32Array;
  /** -1 on the boundary. */
  readonly outside: Int32Array;
}

/** A triangle of each way to split a quadrangle. */
// prettier-ignore
const HALVES = [[0, 1, 2], [0, 1, 3]];

/** The faces of one type, as they are found. */
class FaceList {
  readonly index: NodeSetIndex;
  readonly connectivity: Int32Array;
  readonly inside: Int32Array;
  readonly outside: Int32Array;
  readonly signs: Int8Array | undefined;
  readonly creases: number[] = [];

  constructor(
    readonly type: CellType,
    capacity: number,
  ) {
    const { nodeCount, vertexCount } = referenceElement(type);
    this.index = new NodeSetIndex(capacity, vertexCount);
    this.connectivity = new Int32Array(capacity * nodeCount);
    this.inside = new Int32Array(capacity);
    this.outside = new Int32Array(capacity);
    this.signs = type === 'point' ? new Int8Array(capacity) : undefined;
  }

  block(): CellBlock {
    const { type, signs, index } = this;
    const connectivity = this.connectivity.slice(0, index.size * referenceElement(type).nodeCount);
    return { type, connectivity, ...(signs && { signs: signs.slice(0, index.size) }) };
  }
}

/** The faces of a mesh, before any periodic gluing, in one block for each type. */
export class FaceTable {
  readonly faces: Faces;
  /** The faces whose two cells lie on the same side. */
  readonly creases: number[] = [];
  /** For each type, its faces by their vertices, and the number of the first. */
  private readonly indices = new Map<CellType, { index: NodeSetIndex; first: number }>();

  constructor(mesh: Mesh) {
    const capacities = new Map<CellType, number>();
    for (const block of mesh.blocks) {
      for (const type of referenceElement(block.type).faceTypes)
        capacities.set(type, (capacities.get(type) ?? 0) + blockSize(block));
    }
    const lists = [...capacities].map(([type, capacity]) => new FaceList(type, capacity));
    let firstCell = 0;
    for (const block of mesh.blocks) {
      addFaces(mesh, block, firstCell, lists);
      firstCell += blockSize(block);
    }

    const count = lists.reduce((sum, { index }) => sum + index.size, 0);
    const blocks = lists.map((list) => list.block());
    this.faces = { blocks, inside: new Int32Array(count), outside: new Int32Array(count) };
    let first = 0;
    for (const { type, index, inside, outside, creases } of lists) {
      this.indices.set(type, { index, first });
      this.faces.inside.set(inside.subarray(0, index.size), first);
      this.faces.outside.set(outside.subarray(0, index.size), first);
      for (const face of creases) this.creases.push(first + face);
      first += index.size;
    }
    this.refuseLooseCentres(mesh);
    this.refuseSplitQuadrangles(mesh);
  }

  /** The number of the face that each cell of a block is, or -1. It is looked for among the faces of type `among`. */
  find({ type, connectivity }: CellBlock, among = type): Int32Array {
    const { nodeCount, vertexCount } = referenceElement(type);
    const found = new Int32Array(connectivity.length / nodeCount).fill(-1);
    const faces = this.indices.get(among);
    if (!faces) return found;
    const corners = firstCorners(vertexCount);
    return found.map((_, cell) => {
      const face = faces.index.find(connectivity, cell * nodeCount, corners);
      return face < 0 ? -1 : faces.first + face;
    });
  }

  /** Nor can two triangles follow the fields on a quadrangle. */
  private refuseSplitQuadrangles(mesh: Mesh): void {
    const triangles = (this.indices.get('tri3') ?? this.indices.get('tri6'))?.index;
    for (const block of this.faces.blocks) {
      const { nodeCount, vertexCount } = referenceElement(block.type);
      if (!triangles || vertexCount !== 4) continue;
      for (let face = 0, count = blockSize(block); face < count; face++) {
        if (HALVES.every((corners) => triangles.find(block.connectivity, face * nodeCount, corners) < 0)) continue;
        const place = showPoint(centreOf(mesh, elementAt([block], face)));
        throw new InputError(
          `the face near ${place} is a quadrangle on one side and triangles on the other, so its cells do not join up. Put prisms between them, or mesh with one kind of cell.`,
          { file: mesh.source },
        );
      }
    }
  }

  /** A field would jump across a face whose centre is a node of only one of its cells. */
  private refuseLooseCentres(mesh: Mesh): void {
    const complete = this.faces.blocks.find(({ type }) => type === 'quad9');
    const face = complete && this.find(complete, 'quad8').find((face) => face >= 0);
    if (face === undefined) return;
    const place = showPoint(centreOf(mesh, elementAt(this.faces.blocks, face)));
    throw new InputError(
      `the face near ${place} has 9 nodes in one of its cells and 8 in the other. Mesh with hex20 and prism15, or with hex27 and prism18.`,
      { file: mesh.source },
    );
  }
}

function addFaces(mesh: Mesh, block: CellBlock, firstCell: number, lists: readonly FaceList[]): void {
  const element = referenceElement(block.type);
  const sides = cellKind(block.type).faces.map(({ type, nodes }) => ({
    list: lists.find((list) => list.type === type)!,
    nodes,
    corners: nodes.slice(0, referenceElement(type).vertexCount),
    flipped: cellKind(type).mirrored.map((a) => nodes[a]),
  }));
  const values = new CellValues(mesh, block, element.quadrature(0));
  for (let local = 0, cell = firstCell; local < values.cellCount; local++, cell++) {
    values.reinit(local);
    const isClockwise = values.determinants[0] < 0;
    const start = local * element.nodeCount;
    for (let side = 0; side < sides.length; side++) {
      const { list, nodes, corners, flipped } = sides[side];
      const { index, connectivity, inside, outside, signs } = list;
      const next = index.size;
      const face = index.add(block.connectivity, start, corners);
      const order = isClockwise ? flipped : nodes;
      const at = face * nodes.length;
      const sign = (side === 0) === isClockwise ? 1 : -1;
      if (face < next) {
        if (outside[face] >= 0) throw branchError(mesh, [inside[face], outside[face], cell]);
        outside[face] = cell;
        const isAlike = signs
          ? signs[face] === sign
          : runsAlike(connectivity, at, block.connectivity, start, order, corners.length);
        if (isAlike) list.creases.push(face);
        continue;
      }
      for (let a = 0; a < nodes.length; a++) connectivity[at + a] = block.connectivity[start + order[a]];
      inside[face] = cell;
      outside[face] = -1;
      if (signs) signs[face] = sign;
    }
  }
}

/** Whether the vertices of a cell's face go round in the same direction as those of the face stored at `at`. */
function runsAlike(
  stored: Int32Array,
  at: number,
  nodes: Int32Array,
  start: number,
  order: readonly number[],
  vertexCount: number,
): boolean {
  if (vertexCount === 2) return nodes[start + order[0]] === stored[at];
  let a = 0;
  while (nodes[start + order[a]] !== stored[at]) a++;
  return nodes[start + order[(a + 1) % vertexCount]] === stored[at + 1];
}

function branchError(mesh: Mesh, cells: number[]): InputError {
  const place = showPoint(centreOf(mesh, elementAt(mesh.blocks, cells[2])));
  return new InputError(
    `cells ${cells.join(', ')} share one face, so they overlap near ${place}. Mesh each region once.`,
    {
      file: mesh.source,
    },
  );
}

/** The faces with a cell on one side only. */
export function boundaryFaces({ outside }: Faces): Int32Array {
  return indicesWhere(outside.length, (face) => outside[face] < 0);
}

/** Joins each two boundary faces that are glued to each other. */
export function glueFaces(mesh: Mesh, faces: Faces, periodic: Int32Array): Faces {
  const boundary = boundaryFaces(faces);
  const outside = faces.outside.slice();
  const isCopy = new Uint8Array(outside.length);
  let first = 0;
  for (const block of faces.blocks) {
    const own = boundary.map((face) => face - first).filter((face) => face >= 0 && face < blockSize(block));
    glueTranslates(mesh, periodic, block, own).forEach((twin, i) => {
      if (twin === own[i]) return;
      outside[first + twin] = faces.inside[first + own[i]];
      isCopy[first + own[i]] = 1;
    });
    first += blockSize(block);
  }
  const kept = indicesWhere(isCopy.length, (face) => isCopy[face] === 0);
  return {
    blocks: selectCells(faces.blocks, kept),
    inside: kept.map((face) => faces.inside[face]),
    outside: kept.map((face) => outside[face]),
  };
}
