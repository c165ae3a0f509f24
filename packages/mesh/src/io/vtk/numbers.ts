import type { Scanner } from '../scanner.js';

/** A type of number in a binary array. */
export interface NumberType {
  readonly size: number;
  readonly isWhole: boolean;
  readonly read: (view: DataView, at: number, littleEndian: boolean) => number;
}

const whole = (size: number, read: NumberType['read']): NumberType => ({ size, isWhole: true, read });

const int64 = whole(8, (view, at, little) => {
  return view.getInt32(at + (little ? 4 : 0), little) * 2 ** 32 + view.getUint32(at + (little ? 0 : 4), little);
});

/** By their names in XML files, in lower case. */
export const NUMBER_TYPES = new Map<string, NumberType>([
  ['int8', whole(1, (view, at) => view.getInt8(at))],
  ['uint8', whole(1, (view, at) => view.getUint8(at))],
  ['int16', whole(2, (view, at, little) => view.getInt16(at, little))],
  ['uint16', whole(2, (view, at, little) => view.getUint16(at, little))],
  ['int32', whole(4, (view, at, little) => view.getInt32(at, little))],
  ['uint32', whole(4, (view, at, little) => view.getUint32(at, little))],
  ['int64', int64],
  ['uint64', int64],
  ['float32', { size: 4, isWhole: false, read: (view, at, little) => view.getFloat32(at, little) }],
  ['float64', { size: 8, isWhole: false, read: (view, at, little) => view.getFloat64(at, little) }],
]);

/** The numbers that some bytes hold. */
export function binaryNumbers(bytes: Uint8Array, { size, read }: NumberType, littleEndian: boolean): Float64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const values = new Float64Array(Math.floor(bytes.length / size));
  for (let i = 0; i < values.length; i++) values[i] = read(view, i * size, littleEndian);
  return values;
}

/** The next `count` numbers of a text. */
export function textNumbers(scanner: Scanner, count: number): Float64Array {
  const values = new Float64Array(scanner.backed(count, 'numbers'));
  for (let i = 0; i < count; i++) values[i] = scanner.textReal();
  return values;
}
