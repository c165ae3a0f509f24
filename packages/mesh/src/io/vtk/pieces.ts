import { InputError } from '@mor/core';
import { CELLS, cellKind, type CellType } from '../../cells/kinds.js';
import type { Mesh } from '../../mesh.js';
import { buildMesh, groupsByValue, type ListedGroup, type Remarks } from '../build-mesh.js';
import { CellList, NO_PYRAMIDS } from '../cell-list.js';

/** An array of a file. It is decoded only when it is asked for. */
export interface StoredArray {
  readonly name: string;
  readonly components: number;
  /** Whether its type is an integer. */
  readonly isWhole: boolean;
  values(): Float64Array;
}

/** An unstructured grid, or one of the pieces of it, as either kind of file holds it. */
export interface Piece {
  /** Three coordinates for each. */
  readonly points: Float64Array;
  readonly connectivity: Float64Array;
  /** Where each cell ends in `connectivity`. */
  readonly offsets: Float64Array;
  readonly types: Float64Array;
  readonly pointArrays: readonly StoredArray[];
  readonly cellArrays: readonly StoredArray[];
}

export const TO_UNSTRUCTURED = 'In ParaView, apply Append Datasets or Merge Blocks, and save the result as .vtu.';

export const POLY_VERTEX = 2;
export const POLY_LINE = 4;
export const POLYGON = 7;

/** A cell, and its node for each place in the file. */
type Reading = readonly [type: CellType, order: readonly number[]];

const plainly = (type: CellType): Reading => [type, cellKind(type).vtk!.nodes];

/** By VTK's cell type. Where there are several, the number of nodes decides. */
function readingsOf(code: number): Reading[] {
  const own = CELLS.find(({ vtk, order }) => vtk?.code === code && order <= 2);
  if (own) return [plainly(own.type)];
  if (code === 8) return [['quad4', [0, 1, 3, 2]]];
  if (code === 11) return [['hex8', [0, 1, 3, 2, 4, 5, 7, 6]]];
  const alike: Record<number, CellType[] | undefined> = {
    [POLY_VERTEX]: ['point'],
    [POLY_LINE]: ['line2'],
    [POLYGON]: ['tri3', 'quad4'],
    68: ['line2', 'line3'],
    69: ['tri3', 'tri6'],
    70: ['quad4', 'quad9'],
    71: ['tet4', 'tet10'],
    72: ['hex8', 'hex27'],
    73: ['prism6', 'prism18'],
  };
  return alike[code]?.map(plainly) ?? [];
}

function explainUnsupported(code: number, nodeCount: number): string {
  const what = `(VTK type ${code}, with ${nodeCount} nodes) are not supported.`;
  if ([14, 27, 37, 74].includes(code)) return `pyramids ${what} ${NO_PYRAMIDS}`;
  if ([6, 7, 15, 16, 41, 42].includes(code))
    return `polygons, strips and polyhedra ${what} In ParaView, apply Tetrahedralize, and save the result.`;
  if (code >= 68 && code <= 81)
    return `Lagrange cells above order 2 and Bézier cells ${what} Save the mesh at order 1 or 2.`;
  return `such cells ${what} Use lines, triangles, quadrangles, tetrahedra, hexahedra and prisms of order 1 or 2.`;
}

/** Cell arrays that are known to hold the regions of a mesh, the most telling first. */
const REGION_ARRAYS = [
  /^gmsh:physical$/i,
  /^(cellentityids|medit:ref|mat(erial)?[ _]?(ids?)?|attribute|regions?(id)?)$/i,
];

/** An array of another name with more values than this numbers the cells, and does not sort them. */
const MAX_VALUES = 100;

/**
 * Joins the pieces of a file into a mesh. Each value of an integer cell array gives a group such as `mat_id=2`.
 * `oldHexahedra` is for files that list the last two edges of a Lagrange hexahedron the other way round.
 */
export function meshOfPieces(pieces: readonly Piece[], file: string, remarks: Remarks, oldHexahedra = false): Mesh {
  const coordinates = new Float64Array(pieces.reduce((sum, { points }) => sum + points.length, 0));
  /** For each cell that is kept, its number in the file. */
  const origins: number[] = [];
  const cells = new CellList((message, cell) => new InputError(`cell ${origins[cell]}: ${message}`, { file }));
  const readings = new Map<number, Reading[]>();
  const nodes = new Int32Array(27);
  let firstNode = 0;
  let number = 0;
  for (const { points, connectivity, offsets, types, cellArrays } of pieces) {
    const nodeCount = points.length / 3;
    const ghosts = cellArrays.find(({ name }) => name === 'vtkGhostType')?.values();
    const fail = (message: string): InputError => new InputError(`cell ${number}: ${message}`, { file });
    coordinates.set(points, 3 * firstNode);
    for (let cell = 0, start = 0; cell < types.length; start = offsets[cell++], number++) {
      const code = types[cell];
      const count = offsets[cell] - start;
      if (!(count >= 0 && offsets[cell] <= connectivity.length))
        throw fail('its nodes lie outside the connectivity. The file is damaged: write it again.');
      // An empty cell, or the copy of one that another piece owns.
      if (code === 0 || (ghosts && ghosts[cell] & 1)) continue;
      if (!readings.has(code)) readings.set(code, readingsOf(code));
      const isChain = code === POLY_VERTEX || code === POLY_LINE;
      const reading = readings.get(code)!.find(([, order]) => order.length === count || isChain);
      if (!reading) throw fail(explainUnsupported(code, count));
      const [type, order] = reading;
      for (let at = start; at + order.length <= offsets[cell]; at++) {
        for (let a = 0; a < order.length; a++) {
          const node = connectivity[at + a];
          if (!(node >= 0 && node < nodeCount && Number.isInteger(node)))
            throw fail(`it uses point ${node}, but they go from 0 to ${nodeCount - 1}. Write the file again.`);
          nodes[order[a]] = firstNode + node;
        }
        if (oldHexahedra && code === 72) nodes.subarray(14, 16).reverse();
        origins.push(number);
        cells.add(type, nodes);
      }
    }
    firstNode += nodeCount;
  }
  return buildMesh({ file, coordinates, cells, groups: groupsOf(pieces, origins, file) }, remarks).mesh;
}

/** The values of the first array are the tags of its groups, and the other groups are numbered on from there. */
function groupsOf(pieces: readonly Piece[], origins: readonly number[], file: string): ListedGroup[] {
  const rankOf = ({ name }: StoredArray): number => REGION_ARRAYS.findIndex((pattern) => pattern.test(name)) >>> 0;
  const isRegional = (array: StoredArray): boolean => rankOf(array) < REGION_ARRAYS.length;
  const arrays = (pieces[0]?.cellArrays ?? [])
    .filter((array) => array.components === 1 && (array.isWhole || isRegional(array)) && !array.name.startsWith('vtk'))
    .sort((a, b) => rankOf(a) - rankOf(b));
  const groups: ListedGroup[] = [];
  for (const array of arrays) {
    const all = pieces.flatMap(({ cellArrays, types }) => {
      const values = cellArrays.find(({ name }) => name === array.name)?.values();
      if (values?.length === types.length) return Array.from(values);
      throw new InputError(`the array "${array.name}" lacks a value for each cell. Write the file again.`, { file });
    });
    const values = origins.map((number) => all[number]);
    if (values.some((value) => value !== (value | 0))) continue;
    if (!isRegional(array) && new Set(values).size > MAX_VALUES) continue;
    const last = groups.at(-1)?.tag;
    for (const [i, { tag: value, cells }] of groupsByValue(values).entries())
      groups.push({ name: `${array.name}=${value}`, tag: last === undefined ? value : last + 1 + i, cells });
  }
  return groups;
}
