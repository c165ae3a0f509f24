/** A binary number format, named as in NumPy: the kind, then the size in bytes. */
export type NumberType = 'i1' | 'u1' | 'i2' | 'u2' | 'i4' | 'u4' | 'i8' | 'u8' | 'f2' | 'f4' | 'f8';

type Decoder = (view: DataView, at: number, littleEndian: boolean) => number;

const DECODERS: Readonly<Record<NumberType, Decoder>> = {
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  f2: (view, at, little) => fromHalf(view.getUint16(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
};

/** Whether `name` is a format that `decodeNumbers` knows. */
export function isNumberType(name: string): name is NumberType {
  return Object.hasOwn(DECODERS, name);
}

/** The bytes that one number takes. */
export function sizeOf(type: NumberType): number {
  return Number(type.slice(1));
}

/** A view for reading the fields of a header. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The memory of a typed array. Like every platform with WebAssembly SIMD, we take it to be little-endian. */
export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** Converts packed numbers to the nearest float64. The bytes need not be aligned. */
export function decodeNumbers(bytes: Uint8Array, type: NumberType, littleEndian: boolean): Float64Array {
  const size = sizeOf(type);
  const numbers = new Float64Array(Math.floor(bytes.length / size));
  if (type === 'f8' && littleEndian) {
    bytesOf(numbers).set(bytes.subarray(0, numbers.byteLength));
  } else {
    const [view, decode] = [viewOf(bytes), DECODERS[type]];
    for (let i = 0; i < numbers.length; i++) numbers[i] = decode(view, i * size, littleEndian);
  }
  return numbers;
}

/** Joins pieces of a file. */
export function concatenate(pieces: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

function fromHalf(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14);
}
