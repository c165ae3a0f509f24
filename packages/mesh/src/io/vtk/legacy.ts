import type { Mesh } from '../../mesh.js';
import { joinParts, toVtkGrid, type VtkArray, type VtkData } from './grid.js';

/** The mesh and its fields as a legacy `.vtk` file, in binary. */
export function writeVtk(mesh: Mesh, data: VtkData = {}): Uint8Array {
  const { points, connectivity, offsets, types, pointArrays, cellArrays } = toVtkGrid(mesh, data);
  const cells = new Int32Array(offsets.length + connectivity.length);
  for (let cell = 0, i = 0, at = 0; cell < offsets.length; cell++) {
    cells[at++] = offsets[cell] - i;
    while (i < offsets[cell]) cells[at++] = connectivity[i++];
  }
  return joinParts([
    `# vtk DataFile Version 4.2\nmor\nBINARY\nDATASET UNSTRUCTURED_GRID\nPOINTS ${mesh.nodeCount} double\n`,
    doubles(points),
    `\nCELLS ${mesh.cellCount} ${cells.length}\n`,
    integers(cells),
    `\nCELL_TYPES ${mesh.cellCount}\n`,
    integers(Int32Array.from(types)),
    '\n',
    ...fields('POINT_DATA', mesh.nodeCount, pointArrays),
    ...fields('CELL_DATA', mesh.cellCount, cellArrays),
  ]);
}

function fields(section: string, count: number, arrays: VtkArray[]): (string | Uint8Array)[] {
  if (arrays.length === 0) return [];
  const parts = arrays.flatMap(({ name, components, values }) => [
    `${encodeName(name)} ${components} ${count} double\n`,
    doubles(values),
    '\n',
  ]);
  return [`${section} ${count}\nFIELD FieldData ${arrays.length}\n`, ...parts];
}

/** A name must be one word. VTK reads %XX back as the byte. */
function encodeName(name: string): string {
  return Array.from(new TextEncoder().encode(name), (byte) => {
    const character = String.fromCharCode(byte);
    return /[!#$&-~]/.test(character) ? character : `%${byte.toString(16).toUpperCase().padStart(2, '0')}`;
  }).join('');
}

// The format is big-endian, as a DataView is by default.
function doubles(values: Float64Array): Uint8Array {
  const view = new DataView(new ArrayBuffer(values.byteLength));
  for (let i = 0; i < values.length; i++) view.setFloat64(8 * i, values[i]);
  return new Uint8Array(view.buffer);
}

function integers(values: Int32Array): Uint8Array {
  const view = new DataView(new ArrayBuffer(values.byteLength));
  for (let i = 0; i < values.length; i++) view.setInt32(4 * i, values[i]);
  return new Uint8Array(view.buffer);
}
