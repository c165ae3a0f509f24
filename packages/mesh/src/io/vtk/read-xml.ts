import { InputError } from '@mor/core';
import { plainBytes, Scanner } from '../scanner.js';
import { base64Bytes, COMPRESSORS, type Layout, rawBytes, readBinary, type Take } from './binary-data.js';
import { binaryNumbers, NUMBER_TYPES, textNumbers } from './numbers.js';
import { type Piece, type StoredArray, TO_UNSTRUCTURED } from './pieces.js';
import { endOfText, parseTags, type Tag } from './tags.js';

/** The most bytes that the arrays which are read may take as doubles, however well they were compressed. */
const MAX_BYTES = 2 ** 31;

const CURE = 'Write the file again.';
const UNDERSCORE = 95;

const childrenOf = (tag: Tag | undefined, name: string): Tag[] =>
  tag?.children.filter((child) => child.name === name) ?? [];

/** Reads a `.vtu` file: as text, Base64 or appended bytes, in either byte order, and with any of VTK's compressors. */
export function parseVtu(bytes: Uint8Array, file: string): { pieces: Piece[]; version: number } {
  const scanner = new Scanner(plainBytes(bytes, file), file, { cure: CURE });
  const root = parseTags(scanner).find(({ name }) => name === 'VTKFile');
  if (!root) throw new InputError('this is not a VTK file: it has no <VTKFile>. Export it again.', { file });
  const [grid] = childrenOf(root, 'UnstructuredGrid');
  if (!grid)
    throw scanner.error(
      `a data set of the kind ${root.attributes.get('type')} is not supported. ${TO_UNSTRUCTURED}`,
      root.start,
    );
  const reader = new PieceReader(scanner, root);
  return {
    pieces: childrenOf(grid, 'Piece').flatMap((piece) => reader.read(piece) ?? []),
    version: Number(root.attributes.get('version') ?? 0),
  };
}

class PieceReader {
  private readonly layout: Layout;
  private readonly appended: Tag | undefined;
  private room = MAX_BYTES;

  constructor(
    private readonly scanner: Scanner,
    root: Tag,
  ) {
    const choose = <T>(name: string, choices: ReadonlyMap<string, T>): T | undefined => {
      const value = root.attributes.get(name);
      if (!value || choices.has(value)) return choices.get(value ?? '');
      throw scanner.error(
        `${name}="${value}" is not supported, only ${[...choices.keys()].join(', ')}. ${CURE}`,
        root.start,
      );
    };
    const headers = new Map(
      ['UInt32', 'UInt64', 'Int32', 'Int64'].map((name) => [name, NUMBER_TYPES.get(name.toLowerCase())!]),
    );
    this.layout = {
      littleEndian: choose('byte_order', new Map(Object.entries({ LittleEndian: true, BigEndian: false }))) ?? true,
      header: choose('header_type', headers) ?? headers.get('UInt32')!,
      unpack: choose('compressor', COMPRESSORS),
    };
    [this.appended] = childrenOf(root, 'AppendedData');
  }

  read(piece: Tag): Piece | undefined {
    const pointCount = this.count(piece, 'NumberOfPoints');
    const cellCount = this.count(piece, 'NumberOfCells');
    if (cellCount === 0) return undefined;
    const arraysOf = (section: string): Tag[] => childrenOf(childrenOf(piece, section)[0], 'DataArray');
    const required = (section: string, name?: string): Tag => {
      const tag = arraysOf(section).find(({ attributes }) => !name || attributes.get('Name')?.toLowerCase() === name);
      if (!tag) throw this.scanner.error(`this piece has no array of ${name ?? 'points'}. ${CURE}`, piece.start);
      return tag;
    };
    const fields = (section: string, tuples: number): StoredArray[] =>
      arraysOf(section).flatMap((tag) => {
        const type = NUMBER_TYPES.get(tag.attributes.get('type')?.toLowerCase() ?? '');
        if (!type) return [];
        const components = this.count(tag, 'NumberOfComponents', 1);
        const values = (): Float64Array => this.numbers(tag, components * tuples);
        return { name: tag.attributes.get('Name') ?? '', components, isWhole: type.isWhole, values };
      });
    const offsets = this.numbers(required('Cells', 'offsets'), cellCount);
    return {
      points: this.points(required('Points'), pointCount),
      connectivity: this.numbers(required('Cells', 'connectivity'), offsets[cellCount - 1]),
      offsets,
      types: this.numbers(required('Cells', 'types'), cellCount),
      pointArrays: fields('PointData', pointCount),
      cellArrays: fields('CellData', cellCount),
    };
  }

  private points(tag: Tag, count: number): Float64Array {
    if (this.count(tag, 'NumberOfComponents', 3) !== 2) return this.numbers(tag, 3 * count);
    const plane = this.numbers(tag, 2 * count);
    return new Float64Array(3 * count).map((_, i) => (i % 3 === 2 ? 0 : plane[i - Math.floor(i / 3)]));
  }

  private count({ attributes, start }: Tag, name: string, byDefault?: number): number {
    const count = Number(attributes.get(name) || byDefault);
    if (Number.isInteger(count) && count >= 0) return count;
    throw this.scanner.error(`${name} must be a whole number. ${CURE}`, start);
  }

  private numbers(tag: Tag, count: number): Float64Array {
    const { attributes, start } = tag;
    const { bytes, file } = this.scanner;
    const fail = (problem: string): InputError =>
      this.scanner.error(`the array "${attributes.get('Name') ?? 'Points'}" ${problem}`, start);
    const type = NUMBER_TYPES.get(attributes.get('type')?.toLowerCase() ?? '');
    if (!type) throw fail(`has no type of number. ${CURE}`);
    const damaged = (): InputError => fail(`is damaged, or does not have the ${count} values that it should. ${CURE}`);
    if (!(Number.isInteger(count) && count >= 0)) throw damaged();
    if ((this.room -= 8 * count) < 0) throw fail('takes the mesh past 2 GiB. Mesh more coarsely.');

    // The values come before the elements that describe the array, or after them.
    const isBlank = bytes.subarray(start, endOfText(bytes, start)).every((byte) => byte <= 32);
    const from = isBlank ? (tag.children.at(-1)?.end ?? start) : start;
    const format = attributes.get('format')?.toLowerCase() ?? 'ascii';
    if (format === 'ascii') {
      const text = new Scanner(bytes.subarray(0, endOfText(bytes, from)), file, { cure: CURE });
      text.position = from;
      const values = textNumbers(text, count);
      if (text.skipBlanks()) throw damaged();
      return values;
    }
    const take = format === 'appended' ? this.appendedBytes(tag) : base64Bytes(bytes.subarray(from));
    const data = readBinary(take, count * type.size, this.layout);
    if (!data) throw damaged();
    return binaryNumbers(data, type, this.layout.littleEndian);
  }

  private appendedBytes(tag: Tag): Take {
    const { appended, scanner } = this;
    const mark = appended ? scanner.bytes.indexOf(UNDERSCORE, appended.start) : -1;
    if (mark < 0) throw scanner.error('the appended data are missing. Copy the file again.', tag.start);
    const bytes = scanner.bytes.subarray(mark + 1 + this.count(tag, 'offset'));
    return appended!.attributes.get('encoding') === 'base64' ? base64Bytes(bytes) : rawBytes(bytes);
  }
}
