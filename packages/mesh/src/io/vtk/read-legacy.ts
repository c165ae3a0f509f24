import { InputError } from '@mor/core';
import { plainBytes, Scanner } from '../scanner.js';
import { binaryNumbers, NUMBER_TYPES, textNumbers } from './numbers.js';
import { type Piece, POLY_LINE, POLY_VERTEX, POLYGON, type StoredArray, TO_UNSTRUCTURED } from './pieces.js';

// prettier-ignore
const TYPE_NAMES = new Map(Object.entries({
  char: 'int8', signed_char: 'int8', unsigned_char: 'uint8', short: 'int16', unsigned_short: 'uint16',
  int: 'int32', unsigned_int: 'uint32', long: 'int64', unsigned_long: 'uint64', vtkidtype: 'int32',
  float: 'float32', double: 'float64',
}));

/** The sections of polygonal data, in the order in which their cells are numbered, with the type of those. */
const POLY_SECTIONS = new Map(
  Object.entries({ VERTICES: POLY_VERTEX, LINES: POLY_LINE, POLYGONS: POLYGON, TRIANGLE_STRIPS: 6 }),
);

/** The attributes whose line is a keyword, a name and a type, with their components. */
const ATTRIBUTES = new Map(
  Object.entries({ VECTORS: 3, NORMALS: 3, TENSORS: 9, TENSORS6: 6, GLOBAL_IDS: 1, PEDIGREE_IDS: 1, EDGE_FLAGS: 1 }),
);

type Cells = Pick<Piece, 'connectivity' | 'offsets'>;

/** Reads an unstructured grid or polygonal data from a legacy `.vtk` file of any version, as text or in binary. */
export function parseLegacyVtk(bytes: Uint8Array, file: string): Piece {
  return new LegacyReader(new Scanner(plainBytes(bytes, file), file, { cure: 'Write the file again.' })).read();
}

class LegacyReader {
  private isBinary = false;
  private points: Float64Array = new Float64Array(0);
  private types: Float64Array | undefined;
  private readonly cells = new Map<string, Cells>();
  private readonly pointArrays: StoredArray[] = [];
  private readonly cellArrays: StoredArray[] = [];
  /** Where attributes go, and how many tuples each has. */
  private section = { arrays: [] as StoredArray[], count: 0 };

  constructor(private readonly scanner: Scanner) {}

  read(): Piece {
    const { scanner, pointArrays, cellArrays } = this;
    this.readHeader();
    while (scanner.skipBlanks()) this.readSection();
    const parts = [...POLY_SECTIONS].flatMap(([name, type]) =>
      this.cells.has(name) ? { ...this.cells.get(name)!, type } : [],
    );
    const { connectivity, offsets } = this.cells.get('CELLS') ?? joinCells(parts);
    const types =
      this.types ?? Float64Array.from(parts.flatMap(({ offsets, type }) => Array.from(offsets, () => type)));
    if (types.length !== offsets.length) {
      const message = `it has ${offsets.length} CELLS, but ${types.length} CELL_TYPES. ${scanner.cure}`;
      throw new InputError(message, { file: scanner.file });
    }
    return { points: this.points, connectivity, offsets, types, pointArrays, cellArrays };
  }

  private readHeader(): void {
    const { scanner } = this;
    if (scanner.token() !== '#' || !/^vtk\s+DataFile/i.test(scanner.line()))
      throw new InputError('this is not a VTK file: it does not start with "# vtk DataFile". Export it again.', {
        file: scanner.file,
      });
    const title = scanner.line();
    const afterTitle = scanner.position;
    let encoding = scanner.token().toUpperCase();
    // An editor that removes empty lines takes an empty title too.
    if (encoding === 'DATASET') [encoding, scanner.position] = [title.toUpperCase(), afterTitle];
    if (encoding !== 'ASCII' && encoding !== 'BINARY')
      throw scanner.error(`expected ASCII or BINARY after the title. ${scanner.cure}`, afterTitle);
    this.isBinary = encoding === 'BINARY';
    if (this.isBinary) scanner.binary = { littleEndian: false, sizeBytes: 4 };
  }

  private readSection(): void {
    const { scanner } = this;
    const start = scanner.position;
    const keyword = scanner.token().toUpperCase();
    const { count } = this.section;
    if (keyword === 'DATASET') {
      const kind = scanner.token().toUpperCase();
      if (kind !== 'UNSTRUCTURED_GRID' && kind !== 'POLYDATA')
        throw scanner.error(`a data set of the kind ${kind} is not supported. ${TO_UNSTRUCTURED}`, start);
    } else if (keyword === 'POINTS') this.points = this.numbers(3 * scanner.textInt(), scanner.token(), 3);
    else if (keyword === 'CELLS' || POLY_SECTIONS.has(keyword)) this.cells.set(keyword, this.readCells());
    else if (keyword === 'CELL_TYPES') this.types = this.numbers(scanner.textInt(), 'int');
    else if (keyword === 'POINT_DATA') this.section = { arrays: this.pointArrays, count: scanner.textInt() };
    else if (keyword === 'CELL_DATA') this.section = { arrays: this.cellArrays, count: scanner.textInt() };
    else if (keyword === 'FIELD') this.readField();
    else if (keyword === 'SCALARS') {
      const [name, type = '', components = '1'] = scanner.restOfLine().split(/\s+/);
      if (this.takes('LOOKUP_TABLE')) scanner.token();
      this.readArray(name, Number(components), count, type);
    } else if (ATTRIBUTES.has(keyword))
      this.readArray(scanner.token(), ATTRIBUTES.get(keyword)!, count, scanner.token());
    else if (keyword === 'TEXTURE_COORDINATES')
      this.readArray(scanner.token(), scanner.textInt(), count, scanner.token());
    else if (keyword === 'COLOR_SCALARS' || keyword === 'LOOKUP_TABLE') {
      scanner.token();
      this.numbers(scanner.textInt() * (keyword === 'LOOKUP_TABLE' ? 4 : count), 'unsigned_char');
    } else {
      const found = keyword.replace(/[^ -~]/g, '?');
      throw scanner.error(
        `expected a keyword, but found "${found}". A section is longer than it says. ${scanner.cure}`,
        start,
      );
    }
  }

  private readCells(): Cells {
    const { scanner } = this;
    const start = scanner.position;
    const count = scanner.textInt();
    const size = scanner.textInt();
    if (this.takes('OFFSETS')) {
      const offsets = this.numbers(count, scanner.token()).subarray(1);
      if (!this.takes('CONNECTIVITY')) throw scanner.error(`expected CONNECTIVITY. ${scanner.cure}`);
      return { offsets, connectivity: this.numbers(size, scanner.token()) };
    }
    // Before version 5, each cell is its number of nodes and then those.
    const entries = this.numbers(size, 'int');
    const offsets: number[] = [];
    let end = 0;
    let at = 0;
    while (at < size && entries[at] >= 0 && Number.isInteger(entries[at])) {
      const length = entries[at];
      entries.copyWithin(end, at + 1, (at += 1 + length));
      offsets.push((end += length));
    }
    if (at !== size || offsets.length !== count)
      throw scanner.error(`these ${size} numbers do not make ${count} cells. ${scanner.cure}`, start);
    return { offsets: Float64Array.from(offsets), connectivity: entries.subarray(0, end) };
  }

  private readField(): void {
    const { scanner } = this;
    scanner.token();
    for (let count = scanner.backed(scanner.textInt(), 'arrays'); count > 0; count--) {
      const name = scanner.token();
      if (name !== 'NULL_ARRAY') this.readArray(name, scanner.textInt(), scanner.textInt(), scanner.token());
    }
  }

  private readArray(encoded: string, components: number, tuples: number, type: string): void {
    const count = components * tuples;
    if (/string$/i.test(type)) return this.skipStrings(count);
    if (type.toLowerCase() === 'bit') return void this.numbers(this.isBinary ? Math.ceil(count / 8) : count, 'char');
    const values = this.numbers(count, type, components);
    const isWhole = !/float|double/i.test(type);
    this.section.arrays.push({ name: decodeName(encoded), components, isWhole, values: () => values });
  }

  private numbers(count: number, typeName: string, components = 1): Float64Array {
    const { scanner } = this;
    const name = typeName.toLowerCase().replace(/^vtktype/, '');
    const type = NUMBER_TYPES.get(TYPE_NAMES.get(name) ?? name);
    if (!type) throw scanner.error(`"${typeName}" is no type of number. ${scanner.cure}`);
    if (!Number.isInteger(count)) throw scanner.error(`expected a count. ${scanner.cure}`);
    if (this.isBinary) scanner.restOfLine();
    const values = this.isBinary
      ? binaryNumbers(scanner.raw(count * type.size), type, false)
      : textNumbers(scanner, count);
    this.skipMetadata(components);
    return values;
  }

  private skipStrings(count: number): void {
    const { scanner } = this;
    scanner.restOfLine();
    for (let left = count; left > 0; left--) {
      const [first] = scanner.raw(1);
      if (this.isBinary) {
        // The two highest bits say how many bytes the length has.
        const rest = scanner.raw([7, 3, 1, 0][first >> 6]);
        scanner.raw(rest.reduce((length, byte) => 256 * length + byte, first & 63));
      } else if (first !== 10) scanner.restOfLine();
    }
    this.skipMetadata(1);
  }

  /** It should end with an empty line, but a component without a name is one too. */
  private skipMetadata(components: number): void {
    const { scanner } = this;
    if (!this.takes('METADATA')) return;
    for (let isInside = true; isInside;) {
      if (this.takes('COMPONENT_NAMES')) {
        for (let line = 0; line <= components && scanner.position < scanner.bytes.length; line++) scanner.restOfLine();
      } else if (this.takes('INFORMATION') || this.takes('NAME') || this.takes('DATA')) {
        scanner.restOfLine();
      } else isInside = false;
    }
  }

  /** Moves past the next word if it is this one. */
  private takes(keyword: string): boolean {
    const { scanner } = this;
    const { position } = scanner;
    if (scanner.token().toUpperCase() === keyword) return true;
    scanner.position = position;
    return false;
  }
}

function joinCells(parts: readonly Cells[]): Cells {
  let length = 0;
  const offsets = parts.flatMap((part) => {
    const ends = Array.from(part.offsets, (end) => length + end);
    length += part.connectivity.length;
    return ends;
  });
  const connectivity = parts.flatMap((part) => Array.from(part.connectivity));
  return { connectivity: Float64Array.from(connectivity), offsets: Float64Array.from(offsets) };
}

function decodeName(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}
