// The format is that of Frey, "MEDIT: An interactive mesh visualization software", INRIA report 0253 (2001).
import { InputError } from '@mor/core';
import { cellKind, type CellType } from '../../cells/kinds.js';
import { IntList } from '../../int-list.js';
import type { Mesh } from '../../mesh.js';
import { buildMesh, groupsByValue, type Remarks } from '../build-mesh.js';
import { CellList, NO_PYRAMIDS } from '../cell-list.js';
import { plainBytes, Scanner } from '../scanner.js';

/** Their nodes are in VTK's order. */
const SECTIONS = new Map<string, CellType>([
  ['edges', 'line2'],
  ['triangles', 'tri3'],
  ['quadrilaterals', 'quad4'],
  ['tetrahedra', 'tet4'],
  ['hexahedra', 'hex8'],
  ['hexaedra', 'hex8'],
  ['prisms', 'prism6'],
  ['pentahedra', 'prism6'],
  ['edgesp2', 'line3'],
  ['trianglesp2', 'tri6'],
  ['quadrilateralsq2', 'quad9'],
  ['tetrahedrap2', 'tet10'],
]);

/** Cells that are not read, and tables that would change the order of nodes. */
const OTHER_CELLS = /^(pyramids|polygons|polyhedra|[a-z]+[pq]\d(ordering)?$)/;

const HASH = 35;

/** Reads the text form of Medit's format. The reference of a cell, unless it is 0, is the tag of its group. */
export function readMedit(bytes: Uint8Array, file: string, remarks: Remarks): Mesh {
  const scanner = new Scanner(withoutComments(plainBytes(bytes, file)), file, { cure: 'Export the mesh again.' });
  checkHeader(scanner);
  const positions = new IntList();
  const references = new IntList();
  const cells = new CellList((message, cell) => scanner.error(message, positions.toArray()[cell]));
  let coordinates: Float64Array | undefined;
  let dimension = 3;
  while (scanner.skipBlanks()) {
    const start = scanner.position;
    const keyword = scanner.token();
    const name = keyword.toLowerCase();
    const type = SECTIONS.get(name);
    if (name === 'end') break;
    if (name === 'dimension') {
      dimension = scanner.textInt();
      if (dimension !== 2 && dimension !== 3) throw scanner.error(`the dimension is 2 or 3, not ${dimension}.`, start);
    } else if (name === 'vertices') {
      if (coordinates) throw scanner.error('these are the second Vertices. Keep one mesh in a file.', start);
      coordinates = readVertices(scanner, dimension);
    } else if (type) {
      if (!coordinates) throw scanner.error(`${keyword} come before Vertices. Move them after.`, start);
      readCells(scanner, type, coordinates.length / 3, { cells, positions, references });
    } else if (OTHER_CELLS.test(name) && scanner.textInt() !== 0) {
      const cure = name.startsWith('pyramids') ? NO_PYRAMIDS : 'Export the mesh as .msh or .vtu, of order 1 or 2.';
      throw scanner.error(`${keyword} are not supported. ${cure}`, start);
    } else if (!/^[a-z]/.test(name)) {
      throw scanner.error(`expected a keyword, but found "${keyword}". A section is longer than it says.`, start);
    } else skipNumbers(scanner);
  }
  const groups = groupsByValue(references.toArray()).flatMap((group) => (group.tag ? { ...group, name: '' } : []));
  return buildMesh({ file, coordinates: coordinates ?? new Float64Array(0), cells, groups }, remarks).mesh;
}

function withoutComments(bytes: Uint8Array): Uint8Array {
  if (!bytes.includes(HASH)) return bytes;
  const blanked = Uint8Array.from(bytes);
  for (let at = blanked.indexOf(HASH); at >= 0; at = blanked.indexOf(HASH, at))
    while (at < blanked.length && blanked[at] !== 10) blanked[at++] = 32;
  return blanked;
}

function checkHeader(scanner: Scanner): void {
  const first = scanner.token();
  if (first.toLowerCase() === 'meshversionformatted') return void scanner.textInt();
  const message =
    first === 'MFEM'
      ? "this is a mesh of MFEM, which is not supported. Save it as .vtu or .vtk, with MFEM's PrintVTU or PrintVTK."
      : 'this is not a Medit mesh in text: it does not start with MeshVersionFormatted. Export it as .msh, .inp or .vtu.';
  throw new InputError(message, { file: scanner.file });
}

function readVertices(scanner: Scanner, dimension: number): Float64Array {
  const count = scanner.backed(scanner.textInt(), 'vertices');
  const coordinates = new Float64Array(3 * count);
  for (let node = 0; node < count; node++) {
    const start = scanner.startRecord();
    for (let k = 0; k < dimension; k++) coordinates[3 * node + k] = scanner.real();
    scanner.textInt();
    scanner.endRecord(start);
  }
  return coordinates;
}

function readCells(
  scanner: Scanner,
  type: CellType,
  nodeCount: number,
  { cells, positions, references }: { cells: CellList; positions: IntList; references: IntList },
): void {
  const order = cellKind(type).vtk!.nodes;
  const nodes = new Int32Array(order.length);
  for (let count = scanner.backed(scanner.textInt(), 'cells'); count > 0; count--) {
    const start = scanner.startRecord();
    for (const a of order) {
      const node = scanner.textInt();
      if (node < 1 || node > nodeCount)
        throw scanner.error(
          `this cell uses vertex ${node}, but they go from 1 to ${nodeCount}. ${scanner.cure}`,
          start,
        );
      nodes[a] = node - 1;
    }
    references.push(scanner.textInt());
    scanner.endRecord(start);
    positions.push(start);
    cells.add(type, nodes);
  }
}

/** Passes over a section that holds no cells, such as Corners or Normals. */
function skipNumbers(scanner: Scanner): void {
  while (scanner.skipBlanks() && /[\d+\-."]/.test(String.fromCharCode(scanner.bytes[scanner.position])))
    scanner.token();
}
