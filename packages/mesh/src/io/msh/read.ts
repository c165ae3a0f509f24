import { checkOptions, InputError, withPlace } from '@mor/core';
import { tagFaces } from '../../face-tags.js';
import type { Mesh } from '../../mesh.js';
import { assembleMesh } from './assemble.js';
import { Records } from './records.js';
import { plainBytes, Scanner } from '../scanner.js';
import { version2Sections } from './version2.js';
import { version4Sections } from './version4.js';

/** Where an MSH file came from, and who hears of what it loses. */
export interface ReadMshOptions {
  /** The name that errors give. */
  readonly file?: string | undefined;
  /** @internal As in `MeshOptions`. */
  readonly faces?: boolean | undefined;
  /** Called for each physical group that is left out, wholly or in part, because it is not on the domain. */
  readonly onWarning?: ((message: string) => void) | undefined;
}

const CONVERT = 'Convert it with: gmsh FILE -save -format msh41 -o new.msh';

/**
 * Reads Gmsh's MSH format, version 2.2 or 4.1, ASCII or binary. The distinct cells of the highest dimension are the domain.
 * Nodes that they do not use are dropped, and the others keep the order of the file.
 */
export function readMsh(bytes: Uint8Array, options: ReadMshOptions = {}): Mesh {
  checkOptions('readMsh', options, ['file', 'faces', 'onWarning']);
  const { file, onWarning } = options;
  const records = parseMsh(new Scanner(plainBytes(bytes, file), file));
  if (options.faces) tagFaces(records);
  return assembleMesh(records, (message) => onWarning?.(withPlace(message, { file })));
}

/** The nodes, elements and names of a file, as it lists them. */
export function parseMsh(scanner: Scanner, maxOrder?: number): Records {
  const { file } = scanner;
  const records = new Records(scanner, maxOrder);
  let sections: Map<string, () => void> | undefined;
  while (scanner.skipBlanks()) {
    const start = scanner.position;
    const name = /^\$(\S+)$/.exec(scanner.line())?.[1];
    if (name === 'NOD') throw scanner.error(`MSH version 1 is not supported, only 2.2 and 4.1. ${CONVERT}`, start);
    // Gmsh ignores text between sections, too.
    if (name === undefined) continue;
    const end = `$End${name}`;
    if (name === 'MeshFormat') {
      sections = readFormat(records);
      sections.set('PhysicalNames', () => readNames(records));
    } else if (sections?.has(name)) sections.get(name)!();
    else if (scanner.skipPast(end)) continue;
    else throw scanner.error(`this section has no ${end}. The file is cut short or damaged.`, start);

    if (!scanner.skipBlanks()) throw scanner.error(`the file ends before ${end}. Copy it again, or mesh again.`);
    const expected = scanner.position;
    if (!scanner.skipPast(end) || scanner.position !== expected + end.length) {
      throw scanner.error(`expected ${end}. The section is longer than its header says, or damaged.`, expected);
    }
  }
  if (!sections)
    throw new InputError('this is not a Gmsh mesh: it has no $MeshFormat. Export it from Gmsh as .msh.', { file });
  return records;
}

function readFormat(records: Records): Map<string, () => void> {
  const { scanner } = records;
  scanner.binary = undefined;
  const start = scanner.startRecord();
  const [version, isBinary, size] = [scanner.real(), scanner.int(), scanner.int()];
  if (version !== 2.2 && version !== 4.1) {
    throw scanner.error(
      `MSH version ${Number.isInteger(version) ? version.toFixed(1) : version} is not supported, only 2.2 and 4.1. ${CONVERT}`,
      start,
    );
  }
  if (isBinary) {
    // Version 2.2 gives the size of a real number here, and 4.1 that of a tag.
    if (size !== 8 && !(size === 4 && version === 4.1)) {
      throw scanner.error(`binary numbers of ${size} bytes are not supported. Save the mesh as ASCII.`, start);
    }
    scanner.line();
    scanner.binary = { littleEndian: scanner.bytes[scanner.position] === 1, sizeBytes: version === 2.2 ? 4 : size };
    if (scanner.int() !== 1) throw scanner.error('the binary header is damaged. Copy the file again, as binary data.');
  }
  return version === 2.2 ? version2Sections(records) : version4Sections(records);
}

function readNames({ scanner, names }: Records): void {
  for (let count = scanner.backed(scanner.textInt(), 'names'); count > 0; count--) {
    scanner.skipBlanks();
    const start = scanner.position;
    const [dimension, tag, quoted] = [scanner.textInt(), scanner.textInt(), scanner.line()];
    if (dimension < 0 || dimension > 3 || !/^".*"$/s.test(quoted)) {
      throw scanner.error('expected a dimension, a tag and a name in straight quotes, such as: 1 2 "wall"', start);
    }
    names[dimension].set(Math.abs(tag), quoted.slice(1, -1));
  }
}
