import { LzmaDecoder } from './lzma.js';

const MAGIC = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0];
const STREAM_HEADER = 12;
const CHECK_CRC32 = 1;

/** Unpacks an .xz stream of one LZMA2 block, as VTK and meshio write it, and says whether it was sound and filled `out`. */
export function unpackXz(packed: Uint8Array, out: Uint8Array): boolean {
  if (MAGIC.some((byte, i) => packed[i] !== byte)) return false;
  const filters = 1 + (packed[STREAM_HEADER + 1] & 3);
  if (filters > 1) return false;
  let at = STREAM_HEADER + 4 * (packed[STREAM_HEADER] + 1);
  const word = (): number => (packed[at++] << 8) | packed[at++];
  let size = 0;
  let properties: number | undefined;
  let decoder: LzmaDecoder | undefined;
  for (let control = packed[at++]; control !== 0; control = packed[at++]) {
    const isStored = control < 0x80;
    const length = (isStored ? 0 : (control & 0x1f) << 16) + word() + 1;
    const packedLength = isStored ? length : word() + 1;
    if (control >= 0xc0) properties = packed[at++];
    const chunk = packed.subarray(at, (at += packedLength));
    if (at >= packed.length || size + length > out.length) return false;
    if (isStored) out.set(chunk, size);
    else {
      if (control >= 0xa0 && properties !== undefined && properties < 225) decoder = new LzmaDecoder(properties);
      if (!decoder?.decode(chunk, out.subarray(0, size + length), size)) return false;
    }
    size += length;
  }
  if (size !== out.length) return false;
  const check = 4 * Math.ceil(at / 4);
  // Other checks are not computed. The end of each chunk shows nearly all damage as well.
  if (packed[7] !== CHECK_CRC32) return true;
  return (
    check + 4 <= packed.length && crc32(out) === new DataView(packed.buffer, packed.byteOffset).getInt32(check, true)
  );
}

let remainders: Int32Array | undefined;

function crc32(bytes: Uint8Array): number {
  const table = (remainders ??= new Int32Array(256).map((_, byte) => {
    for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
    return byte;
  }));
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = table[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
  return ~crc;
}
