import { unzlibSync } from 'fflate/browser';

/** Unpacks a zlib stream (RFC 1950) into `out`, and says whether it was sound and filled it. */
export function unpackZlib(packed: Uint8Array, out: Uint8Array): boolean {
  try {
    if (unzlibSync(packed, { out }).length !== out.length) return false;
  } catch {
    return false;
  }
  // fflate does not look at the checksum.
  return (
    packed.length >= 6 && adler32(out) === new DataView(packed.buffer, packed.byteOffset).getInt32(packed.length - 4)
  );
}

function adler32(bytes: Uint8Array): number {
  let low = 1;
  let high = 0;
  for (let at = 0; at < bytes.length;) {
    // The sums of so many bytes stay within 31 bits.
    for (const end = Math.min(at + 2048, bytes.length); at < end; at++) high += low += bytes[at];
    low %= 65521;
    high %= 65521;
  }
  return (high << 16) | low;
}
