import { type CellBlock, selectCells } from '../blocks.js';
import { cellKind, cellOfOrder } from '../cells/kinds.js';
import { CellValues } from '../elements/cell-values.js';
import { referenceElement } from '../elements/reference-element.js';
import type { MeshGroup } from '../groups.js';
import { PointLocator } from '../locate/locator.js';
import { centreOf, elementAt, sizeOf } from '../locate/nearest.js';
import { Mesh } from '../mesh.js';
import { boundaryFaces } from '../topology/faces.js';
import { numberPieces } from './pieces.js';
import { ruleAt } from './tangles.js';

/** Faces touch if the gap between them is below this share of their size. */
const GAP = 1e-4;

/** Probes near the corners of a face lie this share of the way to its centre. */
const INSET = 0.05;

/** The cells of one piece whose smallest group is the same. */
export interface Part {
  readonly piece: number;
  readonly group: MeshGroup | undefined;
}

/** A place where two parts meet without sharing their faces. */
export interface Contact {
  /** A `crack` lies within one part. Parts joined at a `point` or along an `edge` share only those nodes. */
  readonly kind: 'touch' | 'overlap' | 'crack' | 'point' | 'edge';
  /** The same object twice, if a part meets itself. */
  readonly parts: readonly [Part, Part];
  readonly point: readonly number[];
}

/**
 * One contact for each two parts that touch, overlap or hang together by a point or an edge. It looks for cells just
 * outside each boundary face. The meshes need not match: on a curved interface the nodes of the convex side lie in
 * the cells of the other.
 */
export function findContacts(mesh: Mesh): Contact[] {
  const { count, setOf: pieceOf } = numberPieces(mesh);
  if (count === 1 && !meetsItself(mesh)) return [];
  const { parts, partOf } = findParts(mesh, pieceOf);
  const contacts = new Map<number, Contact>();
  const keyOf = (a: number, b: number): number => Math.min(a, b) * parts.length + Math.max(a, b);
  const record = (kind: Contact['kind'], cell: number, other: number, point: ArrayLike<number>): void => {
    const [a, b] = [partOf[cell], partOf[other]].sort((a, b) => a - b);
    const known = contacts.get(keyOf(a, b));
    if (known && (kind !== 'overlap' || known.kind === 'overlap')) return;
    contacts.set(keyOf(a, b), { kind, parts: [parts[a], parts[b]], point: Array.from(point) });
  };

  const locator = new PointLocator(mesh);
  const recordsOverlap = (cell: number): boolean => {
    const centre = centreOf(mesh, elementAt(mesh.blocks, cell));
    const covering = locator.find(centre, (other) => other !== cell)?.cell;
    if (covering !== undefined) record('overlap', cell, covering, centre);
    return covering !== undefined;
  };
  probeBoundary(mesh, mesh.boundary(), count > 1, (cell, probe, onFace, isCentre) => {
    // Near its corners, a face is as close to its neighbours as a sharp notch lets it be.
    const other = locator.find(probe, (other) => (isCentre ? other !== cell : pieceOf[other] !== pieceOf[cell]))?.cell;
    if (other !== undefined && !recordsOverlap(cell))
      record(partOf[cell] === partOf[other] ? 'crack' : 'touch', cell, other, onFace);
    return false;
  });

  // A part that is there twice has nothing outside its faces.
  for (let cell = 0, piece = 0; piece < count; cell++) {
    if (pieceOf[cell] !== piece) continue;
    recordsOverlap(cell);
    piece++;
  }

  const touching = new Set([...contacts.values()].map(({ parts: [a, b] }) => keyOf(a.piece, b.piece)));
  for (const { cells, nodes } of count > 1 ? findHinges(mesh, pieceOf, count) : []) {
    if (touching.has(keyOf(pieceOf[cells[0]], pieceOf[cells[1]]))) continue;
    const [node] = nodes;
    const kind = mesh.dimension === 3 && nodes.size > 1 ? 'edge' : 'point';
    record(kind, ...cells, mesh.nodes.subarray(node * mesh.dimension, (node + 1) * mesh.dimension));
  }
  return [...contacts.values()];
}

/** The quick test that most meshes end with. Where one piece meets itself, its outermost cells do, also if straight. */
function meetsItself(mesh: Mesh): boolean {
  const { dimension, nodes } = mesh;
  const faces = mesh.faces();
  const cells = Int32Array.from(new Set(boundaryFaces(faces).map((face) => faces.inside[face]))).sort();
  if (cells.length === 0) return false;
  const locator = new PointLocator(
    new Mesh({ dimension, nodes, blocks: selectCells(mesh.blocks, cells).map(verticesOf) }),
  );
  return probeBoundary(
    mesh,
    mesh.boundary().map(verticesOf),
    false,
    (cell, probe) => locator.find(probe, (i) => cells[i] !== cell) !== undefined,
  );
}

/** The same cells at order 1. */
function verticesOf(block: CellBlock): CellBlock {
  const { nodeCount, vertexCount, order } = referenceElement(block.type);
  if (order === 1) return block;
  const connectivity = block.connectivity.filter((_, at) => at % nodeCount < vertexCount);
  return { type: cellOfOrder(block.type, 1)!.type, connectivity };
}

/** Visits points just outside the centre, and if asked the corners, of each boundary face, until `visit` says true. */
function probeBoundary(
  mesh: Mesh,
  boundary: readonly CellBlock[],
  atCorners: boolean,
  visit: (cell: number, probe: Float64Array, onFace: Float64Array, isCentre: boolean) => boolean,
): boolean {
  const { dimension } = mesh;
  const { inside } = mesh.faces();
  const faces = boundaryFaces(mesh.faces());
  const probe = new Float64Array(dimension);
  const onFace = new Float64Array(dimension);
  let next = 0;
  for (const block of boundary) {
    const centre = Array.from(referenceElement(block.type).quadrature(0).points);
    const corners = atCorners && dimension > 1 ? cellKind(block.type).polytope.vertices : [];
    const inset = corners.map((corner) => corner.map((x, k) => x + INSET * (centre[k] - x)));
    const values = new CellValues(mesh, block, ruleAt([centre, ...inset]));
    for (let face = 0; face < values.cellCount; face++) {
      const cell = inside[faces[next++]];
      values.reinit(face);
      const size =
        dimension > 1 ? values.determinants[0] ** (1 / (dimension - 1)) : sizeOf(mesh, elementAt(mesh.blocks, cell));
      for (let q = 0; q < values.pointCount; q++) {
        for (let k = 0; k < dimension; k++) {
          onFace[k] = values.points[q * dimension + k];
          probe[k] = onFace[k] + GAP * size * values.normals[q * dimension + k];
        }
        if (visit(cell, probe, onFace, q === 0)) return true;
      }
    }
  }
  return false;
}

function findParts(mesh: Mesh, pieceOf: Int32Array): { parts: Part[]; partOf: Int32Array } {
  const groups = mesh.groups.filter(({ cells }) => cells).sort((a, b) => b.cells!.length - a.cells!.length);
  const groupOf = new Int32Array(mesh.cellCount).fill(groups.length);
  groups.forEach(({ cells }, group) => cells!.forEach((cell) => (groupOf[cell] = group)));
  const parts: Part[] = [];
  const numbers = new Map<number, number>();
  const partOf = pieceOf.map((piece, cell) => {
    const key = piece * (groups.length + 1) + groupOf[cell];
    if (!numbers.has(key)) numbers.set(key, parts.push({ piece, group: groups.at(groupOf[cell]) }) - 1);
    return numbers.get(key)!;
  });
  return { parts, partOf };
}

interface Hinge {
  readonly cells: [number, number];
  readonly nodes: Set<number>;
}

/** The nodes that two pieces share, with a cell of each. */
function findHinges(mesh: Mesh, pieceOf: Int32Array, count: number): Iterable<Hinge> {
  const firstCell = new Int32Array(mesh.nodeCount).fill(-1);
  const hinges = new Map<number, Hinge>();
  let cell = 0;
  for (const { type, connectivity } of mesh.blocks) {
    const { nodeCount, vertexCount } = referenceElement(type);
    for (let start = 0; start < connectivity.length; start += nodeCount, cell++) {
      for (let a = 0; a < vertexCount; a++) {
        const node = connectivity[start + a];
        const other = firstCell[node];
        if (other < 0) firstCell[node] = cell;
        if (other < 0 || pieceOf[other] === pieceOf[cell]) continue;
        const key = Math.min(pieceOf[other], pieceOf[cell]) * count + Math.max(pieceOf[other], pieceOf[cell]);
        if (!hinges.has(key)) hinges.set(key, { cells: [other, cell], nodes: new Set() });
        hinges.get(key)!.nodes.add(node);
      }
    }
  }
  return hinges.values();
}
