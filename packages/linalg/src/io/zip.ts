import { checkOptions, InputError } from '@mor/core';
import { strFromU8, Zip, ZipDeflate, ZipPassThrough } from 'fflate/browser';
import { inflateUpTo, MAX_UNPACKED_BYTES } from './inflate.js';
import { concatenate, viewOf } from './numbers.js';
import type { FileOption } from './types.js';

const SIGNATURE = { local: 0x04034b50, central: 0x02014b50, end: 0x06054b50, end64: 0x06064b50, locator: 0x07064b50 };
const STORED = 0;
const DEFLATED = 8;
/** A 32-bit field holds this when its value is in the Zip64 extension. */
const IN_ZIP64 = 0xffffffff;
const MAX_WRITTEN_ENTRIES = 0xfffe;

interface Entry {
  name: string;
  encrypted: boolean;
  method: number;
  crc: number;
  size: number;
  packed: Uint8Array;
}

/** Options of `writeZip` and `writeNpz`. */
export interface ZipOptions {
  /** Off by default: floating-point data shrinks little, and packing it is slow. */
  readonly compress?: boolean | undefined;
}

/**
 * Reads the files of a zip archive and verifies their checksums. Uncompressed ones are views of `bytes`.
 * An archive that unpacks to more than 2 GiB is refused.
 */
export function readZip(bytes: Uint8Array, options: FileOption = {}): Map<string, Uint8Array> {
  checkOptions('readZip', options, ['file']);
  const { file } = options;
  const entries = listEntries(bytes, file);
  if (entries.reduce((sum, entry) => sum + entry.size, 0) > MAX_UNPACKED_BYTES) {
    throw new InputError('this archive unpacks to more than 2 GiB, the limit. Split it into several.', { file });
  }
  const files = new Map<string, Uint8Array>();
  for (const { name, encrypted, method, crc, size, packed } of entries) {
    if (name.endsWith('/')) continue;
    if (encrypted || (method !== STORED && method !== DEFLATED)) {
      const fault = encrypted ? 'is encrypted' : `is packed by method ${method}`;
      throw new InputError(`"${name}" ${fault}. Zip it again with plain deflate and no password.`, { file });
    }
    if (files.has(name)) throw damaged(`it holds "${name}" twice`, file);
    const data = method === STORED ? packed : inflateUpTo(packed, size);
    if (data?.length !== size || crc32(data) !== crc) throw damaged(`"${name}" does not match its checksum`, file);
    files.set(name, data);
  }
  return files;
}

/** Writes a zip archive. The same entries in the same order give the same bytes, at any time and place. */
export function writeZip(entries: ReadonlyMap<string, Uint8Array>, options: ZipOptions = {}): Uint8Array {
  checkOptions('writeZip', options, ['compress']);
  const { compress } = options;
  const size = [...entries.values()].reduce((sum, data) => sum + data.length, 0);
  if (size > MAX_UNPACKED_BYTES || entries.size > MAX_WRITTEN_ENTRIES) {
    throw new InputError(`An archive holds at most 2 GiB in ${MAX_WRITTEN_ENTRIES} files. Split the data.`);
  }
  const pieces: Uint8Array[] = [];
  const zip = new Zip((error, piece) => {
    if (error) throw new InputError(`Cannot write the archive: ${error.message}.`, { cause: error });
    pieces.push(piece);
  });
  for (const [name, data] of entries) {
    const entry = compress ? new ZipDeflate(name) : new ZipPassThrough(name);
    // Zip stores local time, so a date built from local parts is the same in every zone.
    entry.mtime = new Date(2000, 0, 1, 12);
    zip.add(entry);
    entry.push(data, true);
  }
  zip.end();
  return concatenate(pieces);
}

/** Reads the central directory. fflate's own reader trusts the sizes in it and ignores the checksums. */
function listEntries(bytes: Uint8Array, file: string | undefined): Entry[] {
  const view = viewOf(bytes);
  const span = (at: number, length: number): Uint8Array => {
    if (at + length > bytes.length) throw damaged('its directory points past its end', file);
    return bytes.subarray(at, at + length);
  };
  const field = (at: number, size: number): number => span(at, size).reduceRight((sum, byte) => sum * 256 + byte, 0);
  const expect = (at: number, signature: number): void => {
    if (field(at, 4) !== signature) throw damaged(`the record at byte ${at} is not valid`, file);
  };

  let end = bytes.length - 22;
  const earliest = Math.max(0, end - 0xffff);
  while (end >= earliest && view.getUint32(end, true) !== SIGNATURE.end) end--;
  if (end < earliest) {
    if (bytes[0] === 0x50 && bytes[1] === 0x4b) throw damaged('it is cut short', file);
    throw new InputError('this is not a zip archive. Check that it is the right file.', { file });
  }
  let [count, at] = [field(end + 10, 2), field(end + 16, 4)];
  if (end >= 20 && field(end - 20, 4) === SIGNATURE.locator) {
    end = field(end - 12, 8);
    expect(end, SIGNATURE.end64);
    [count, at] = [field(end + 32, 8), field(end + 48, 8)];
  }

  const entries: Entry[] = [];
  let packedBytes = 0;
  while (entries.length < count) {
    expect(at, SIGNATURE.central);
    const flags = field(at + 8, 2);
    const extras = at + 46 + field(at + 28, 2);
    const comment = extras + field(at + 30, 2);
    let wide = extras;
    while (wide < comment && field(wide, 2) !== 1) wide += 4 + field(wide + 2, 2);
    let used = 0;
    const [size, packedSize, local] = [24, 20, 42]
      .map((offset) => field(at + offset, 4))
      .map((value) => (value === IN_ZIP64 && wide < comment ? field(wide + 4 + 8 * used++, 8) : value));
    expect(local, SIGNATURE.local);
    const name = strFromU8(span(at + 46, extras - at - 46), !(flags & 0x800));
    const localName = strFromU8(span(local + 30, field(local + 26, 2)), !(flags & 0x800));
    if (name !== localName) throw damaged(`the entry at byte ${local} has two names`, file);
    // Entries that share their bytes are how a small archive is made to unpack without end.
    if ((packedBytes += packedSize) > bytes.length) throw damaged('its entries are larger than itself', file);
    const packed = span(local + 30 + field(local + 26, 2) + field(local + 28, 2), packedSize);
    entries.push({ name, encrypted: !!(flags & 1), method: field(at + 10, 2), crc: field(at + 16, 4), size, packed });
    at = comment + field(at + 32, 2);
  }
  if (field(at, 4) === SIGNATURE.central) throw damaged('it holds more entries than it declares', file);
  return entries;
}

/** fflate offers its checksum only through its streams. */
function crc32(data: Uint8Array): number {
  const stream = new ZipPassThrough('');
  stream.ondata = () => undefined;
  stream.push(data, true);
  return stream.crc >>> 0;
}

function damaged(fault: string, file: string | undefined): InputError {
  return new InputError(`this archive is damaged: ${fault}. Copy or write it again.`, { file });
}
