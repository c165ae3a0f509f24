import { InputError } from '@mor/core';
import { blockSize, type CellBlock, indicesWhere, selectCells } from '../blocks.js';
import { cellKind } from '../cells/kinds.js';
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

/** The faces of a mesh, before any periodic gluing. They make one block, since all cells have one order. */
export class FaceTable {
  readonly faces: Faces;
  /** The faces whose two cells lie on the same side. */
  readonly creases: number[] = [];
  private readonly index: NodeSetIndex;

  constructor(mesh: Mesh) {
    const type = referenceElement(mesh.blocks[0].type).faceType;
    const { nodeCount: faceSize, vertexCount } = referenceElement(type);
    const capacity = mesh.blocks.reduce((sum, b) => sum + blockSize(b) * referenceElement(b.type).faces.length, 0);
    const index = new NodeSetIndex(capacity, vertexCount);
    const connectivity = new Int32Array(capacity * faceSize);
    const [inside, outside] = [new Int32Array(capacity), new Int32Array(capacity)];
    const signs = type === 'point' ? new Int8Array(capacity) : undefined;

    let cell = 0;
    for (const block of mesh.blocks) {
      const element = referenceElement(block.type);
      const corners = element.faces.map((face) => face.slice(0, vertexCount));
      const flipped = element.faces.map((face) => cellKind(type).mirrored.map((a) => face[a]));
      const values = new CellValues(mesh, block, element.quadrature(0));
      for (let local = 0; local < values.cellCount; local++, cell++) {
        values.reinit(local);
        const isClockwise = values.determinants[0] < 0;
        const start = local * element.nodeCount;
        for (let side = 0; side < corners.length; side++) {
          const next = index.size;
          const face = index.add(block.connectivity, start, corners[side]);
          const order = isClockwise ? flipped[side] : element.faces[side];
          const sign = (side === 0) === isClockwise ? 1 : -1;
          if (face < next) {
            if (outside[face] >= 0) throw branchError(mesh, [inside[face], outside[face], cell]);
            outside[face] = cell;
            const isAlike = signs
              ? signs[face] === sign
              : runsAlike(connectivity, face * faceSize, block.connectivity, start, order, vertexCount);
            if (isAlike) this.creases.push(face);
            continue;
          }
          for (let a = 0; a < faceSize; a++) connectivity[face * faceSize + a] = block.connectivity[start + order[a]];
          inside[face] = cell;
          outside[face] = -1;
          if (signs) signs[face] = sign;
        }
      }
    }
    const count = index.size;
    this.index = index;
    this.faces = {
      blocks: [
        { type, connectivity: connectivity.slice(0, count * faceSize), ...(signs && { signs: signs.slice(0, count) }) },
      ],
      inside: inside.slice(0, count),
      outside: outside.slice(0, count),
    };
  }

  /** The number of the face that each cell of a block is, or -1. */
  find({ type, connectivity }: CellBlock): Int32Array {
    const { nodeCount, vertexCount } = referenceElement(type);
    const found = new Int32Array(connectivity.length / nodeCount).fill(-1);
    if (type !== this.faces.blocks[0].type) return found;
    const corners = firstCorners(vertexCount);
    return found.map((_, cell) => this.index.find(connectivity, cell * nodeCount, corners));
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
  glueTranslates(mesh, periodic, faces.blocks[0], boundary).forEach((twin, i) => {
    if (twin === boundary[i]) return;
    outside[twin] = faces.inside[boundary[i]];
    isCopy[boundary[i]] = 1;
  });
  const kept = indicesWhere(isCopy.length, (face) => isCopy[face] === 0);
  return {
    blocks: selectCells(faces.blocks, kept),
    inside: kept.map((face) => faces.inside[face]),
    outside: kept.map((face) => outside[face]),
  };
}
