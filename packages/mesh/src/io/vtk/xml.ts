import { InputError } from '@mor/core';
import type { Mesh } from '../../mesh.js';
import { joinParts, type Part, toVtkGrid, type VtkArray, type VtkData } from './grid.js';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
/** The two Base64 digits of each 12 bits, the first in the low byte. */
let digitPairs: Uint16Array | undefined;

/** The mesh and its fields as a `.vtu` file: XML with the arrays in binary, as Base64. */
export function writeVtu(mesh: Mesh, data: VtkData = {}): Uint8Array {
  const { points, connectivity, offsets, types, pointArrays, cellArrays } = toVtkGrid(mesh, data);
  const fields = (arrays: VtkArray[]): Part[] =>
    arrays.flatMap(({ name, components, values }) => dataArray('Float64', name, values, components));
  const byteOrder = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? 'LittleEndian' : 'BigEndian';
  return joinParts([
    `${DECLARATION}<VTKFile type="UnstructuredGrid" version="1.0" byte_order="${byteOrder}" header_type="UInt32">\n`,
    `<UnstructuredGrid>\n<Piece NumberOfPoints="${mesh.nodeCount}" NumberOfCells="${mesh.cellCount}">\n<Points>\n`,
    ...dataArray('Float64', 'Points', points, 3),
    '</Points>\n<Cells>\n',
    ...dataArray('Int32', 'connectivity', connectivity),
    ...dataArray('Int32', 'offsets', offsets),
    ...dataArray('UInt8', 'types', types),
    '</Cells>\n<PointData>\n',
    ...fields(pointArrays),
    '</PointData>\n<CellData>\n',
    ...fields(cellArrays),
    '</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n',
  ]);
}

/** A `.pvd` file, which makes a time series of `.vtu` files. Their paths are relative to it. */
export function writePvd(entries: readonly { readonly time: number; readonly file: string }[]): string {
  const lines = entries.map(({ time, file }) => {
    if (!Number.isFinite(time)) throw new InputError(`The time of ${file} must be a finite number, not ${time}.`);
    return `<DataSet timestep="${time}" part="0" file="${escapeXml(file)}"/>\n`;
  });
  return `${DECLARATION}<VTKFile type="Collection" version="1.0">\n<Collection>\n${lines.join('')}</Collection>\n</VTKFile>\n`;
}

/** XML cannot hold most control characters, not even escaped. */
function escapeXml(text: string): string {
  return text.replace(/[&<>"'\t\n\r]/g, (c) => `&#${c.charCodeAt(0)};`).replace(/\p{Cc}/gu, '\uFFFD');
}

function dataArray(type: string, name: string, values: ArrayBufferView, components = 1): Part[] {
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  // The length and the values are one stream of Base64, which can be cut only after a multiple of three bytes.
  const head = Uint8Array.of(...new Uint8Array(Uint32Array.of(bytes.length).buffer), ...bytes.subarray(0, 2));
  const shape = components === 1 ? '' : ` NumberOfComponents="${components}"`;
  return [
    `<DataArray type="${type}" Name="${escapeXml(name)}"${shape} format="binary">`,
    base64(head),
    base64(bytes.subarray(2)),
    '</DataArray>\n',
  ];
}

/** Encodes straight into the file: fresh memory for a copy of a large mesh costs more than the encoding. */
function base64(bytes: Uint8Array): Part {
  const whole = bytes.length - (bytes.length % 3);
  return {
    length: 4 * Math.ceil(bytes.length / 3),
    writeTo(text) {
      encodeTriples(bytes.subarray(0, whole), text);
      if (whole === bytes.length) return;
      encodeTriples(Uint8Array.of(bytes[whole], bytes[whole + 1] ?? 0, 0), text.subarray(-4));
      text.fill('='.charCodeAt(0), Math.ceil((4 * bytes.length) / 3));
    },
  };
}

function encodeTriples(bytes: Uint8Array, text: Uint8Array): void {
  const pairs = (digitPairs ??= new Uint16Array(4096).map(
    (_, bits) => DIGITS.charCodeAt(bits >> 6) | (DIGITS.charCodeAt(bits & 63) << 8),
  ));
  const words = new DataView(text.buffer, text.byteOffset, text.byteLength);
  for (let i = 0, at = 0, end = bytes.length; i < end; i += 3, at += 4) {
    const bits = (bytes[i] << 16) | (bytes[i + 1] << 8) | bytes[i + 2];
    words.setInt32(at, pairs[bits >> 12] | (pairs[bits & 4095] << 16), true);
  }
}
