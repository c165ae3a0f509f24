/** Unpacks a block in the LZ4 block format into `out`, and says whether it filled it exactly. */
export function unpackLz4(packed: Uint8Array, out: Uint8Array): boolean {
  let at = 0;
  let size = 0;
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more && at < packed.length; more = packed[at++] === 255) length += packed[at];
    return length;
  };
  while (at < packed.length) {
    const token = packed[at++];
    const literals = lengthFrom(token >> 4);
    if (at + literals > packed.length || size + literals > out.length) return false;
    for (const end = at + literals; at < end;) out[size++] = packed[at++];
    if (at === packed.length) break;
    const distance = packed[at++] | (packed[at++] << 8);
    const end = size + lengthFrom(token & 15) + 4;
    if (distance === 0 || distance > size || end > out.length) return false;
    for (; size < end; size++) out[size] = out[size - distance];
  }
  return size === out.length;
}
