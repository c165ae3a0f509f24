import { deserialize, serialize } from 'node:v8';
import { InputError } from '@mor/core';
import type { Job } from '../binding/job.js';

/** MPI counts in 32-bit integers. */
const MAX_MESSAGE_BYTES = 2 ** 31 - 1;
/** A message first travels in a frame of fixed size, with its length. Only one that does not fit needs a second step. */
const FRAME_BYTES = { broadcast: 1024, gather: 128 };
const LENGTH_BYTES = 4;
const DATA_TAG = 0;

/** Buffers by the rank that they go to or come from. */
export type Parcels<T = Float64Array> = ReadonlyMap<number, T>;

/** The bytes of plain data. */
export function encode(value: unknown): Buffer {
  let bytes: Buffer;
  try {
    bytes = serialize(value);
  } catch (cause) {
    throw new InputError(`Only plain data and typed arrays can go to another rank: ${(cause as Error).message}`, {
      cause,
    });
  }
  checkedLength(bytes.length);
  return bytes;
}

/** The value that `encode` was given. */
export function decode<T>(bytes: Buffer): T {
  return deserialize(bytes) as T;
}

/** The bytes of the one rank that gives some, which is `root`. */
export function broadcastBytes(job: Job, given: Buffer | undefined, root: number): Buffer {
  const { mpi, requests } = job;
  const spread = (bytes: Buffer): Buffer => {
    job.complete([requests.start(mpi.Ibcast, bytes, bytes.length, mpi.BYTE, root, mpi.COMM_WORLD)]);
    return bytes;
  };
  const frame = spread(framed(given, FRAME_BYTES.broadcast));
  return contentOf(frame) ?? spread(given ?? Buffer.alloc(frame.readInt32LE()));
}

/** The bytes of every rank. */
export function gatherBytes(job: Job, own: Buffer): Buffer[] {
  const { mpi, requests, size } = job;
  const width = FRAME_BYTES.gather;
  const joined = Buffer.alloc(size * width);
  job.complete([
    requests.start(mpi.Iallgather, framed(own, width), width, mpi.BYTE, joined, width, mpi.BYTE, mpi.COMM_WORLD),
  ]);
  const frames = Array.from({ length: size }, (_, rank) => joined.subarray(rank * width, (rank + 1) * width));
  const contents = frames.map(contentOf);
  if (contents.every((content) => content !== undefined)) return contents;

  const lengths = Int32Array.from(frames, (frame) => frame.readInt32LE());
  let total = 0;
  const starts = lengths.map((length) => (total += length) - length);
  const all = Buffer.alloc(checkedLength(total));
  job.complete([
    requests.start(mpi.Iallgatherv, own, own.length, mpi.BYTE, all, lengths, starts, mpi.BYTE, mpi.COMM_WORLD),
  ]);
  return Array.from(starts, (start, rank) => all.subarray(start, start + lengths[rank]));
}

/** Sends and receives buffers whose sizes both sides know. */
export function exchangeBytes(job: Job, outgoing: Parcels<ArrayBufferView>, incoming: Parcels<ArrayBufferView>): void {
  const { mpi, requests } = job;
  const start = (routine: typeof mpi.Isend, parcels: Parcels<ArrayBufferView>): ReturnType<typeof requests.start>[] =>
    [...parcels].map(([rank, data]) =>
      requests.start(routine, data, checkedLength(data.byteLength), mpi.BYTE, rank, DATA_TAG, mpi.COMM_WORLD),
    );
  job.complete([...start(mpi.Irecv, incoming), ...start(mpi.Isend, outgoing)]);
}

/** Sends bytes to ranks that do not expect them, and returns what came. */
export function deliverBytes(job: Job, outgoing: Parcels<Buffer>): Parcels<Buffer> {
  const { mpi, requests, size } = job;
  const sent = Float64Array.from({ length: size }, (_, rank) => outgoing.get(rank)?.length ?? 0);
  const due = new Float64Array(size);
  job.complete([requests.start(mpi.Ialltoall, sent, 1, mpi.DOUBLE, due, 1, mpi.DOUBLE, mpi.COMM_WORLD)]);
  const incoming = new Map<number, Buffer>();
  due.forEach((length, rank) => length > 0 && incoming.set(rank, Buffer.alloc(length)));
  exchangeBytes(job, outgoing, incoming);
  return incoming;
}

function framed(content: Buffer | undefined, width: number): Buffer {
  const frame = Buffer.alloc(width);
  frame.writeInt32LE(content?.length ?? 0);
  content?.copy(frame, LENGTH_BYTES);
  return frame;
}

function contentOf(frame: Buffer): Buffer | undefined {
  const end = LENGTH_BYTES + frame.readInt32LE();
  return end <= frame.length ? frame.subarray(LENGTH_BYTES, end) : undefined;
}

function checkedLength(bytes: number): number {
  if (bytes <= MAX_MESSAGE_BYTES) return bytes;
  throw new InputError(
    `A message of ${bytes} bytes is more than the 2 GiB that MPI can count. Send fewer vectors at a time.`,
  );
}
