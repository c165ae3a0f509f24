import { checkOptions, InputError } from '@mor/core';
import { matrix, type Matrix } from '@mor/linalg';
import { tmpdir } from 'node:os';
import { VectorArray } from '../interface/array.js';
import type { VectorArrayImpl } from '../interface/impl.js';
import { VectorSpace } from '../interface/space.js';
import { SlotFile } from './file.js';
import { type DiskContext, DiskStorage } from './storage.js';

/** Options of `DiskVectorSpace`. */
export interface DiskOptions {
  /** An existing folder for the temporary file. Default: the system's, which may itself be in memory. */
  readonly folder?: string | undefined;
  /** About how many bytes of vectors an operation holds in memory; at least two vectors. Default: 64 MiB. */
  readonly memory?: number | undefined;
  readonly id?: string | undefined;
}

/** An array whose vectors are in a temporary file. `release` frees their room for other arrays at once. */
export class DiskVectorArray extends VectorArray {}

/** Closes the files of spaces that were dropped without `cleanup`. */
let forgottenSpaces: FinalizationRegistry<SlotFile> | undefined;

/**
 * The space of arrays that may be larger than memory. They share one temporary file,
 * which is gone after `cleanup`, or when the process ends in any way.
 */
export class DiskVectorSpace extends VectorSpace<DiskVectorArray> {
  protected override readonly arrayType = DiskVectorArray;
  readonly folder: string;
  readonly #context: DiskContext;

  constructor(dim: number, options: DiskOptions = {}) {
    checkOptions('DiskVectorSpace', options, ['folder', 'memory', 'id']);
    const { folder = tmpdir(), memory = 2 ** 26, id } = options;
    super(dim, id);
    if (!(memory > 0))
      throw new InputError(`The memory of a DiskVectorSpace is a positive number of bytes, not ${memory}.`);
    this.folder = folder;
    const file = new SlotFile(folder, dim);
    const blockLength = Math.max(1, Math.floor(memory / (16 * Math.max(1, dim))));
    this.#context = { file, blockLength, forgotten: slotCollector(file) };
    (forgottenSpaces ??= new FinalizationRegistry(closeFile)).register(this.#context, file);
  }

  /** The bytes on disk that arrays hold now. */
  get bytesInUse(): number {
    return this.#context.file.bytesInUse;
  }

  /** Removes the file. No array that this space made can be used afterwards. */
  cleanup(): void {
    this.#context.file.close();
  }

  zeroStorage(count: number): VectorArrayImpl {
    const storage = new DiskStorage(this.#context);
    const zero = matrix(count > 0 ? 1 : 0, this.dim);
    while (storage.length < count) storage.push(zero);
    return storage;
  }

  protected storageFrom(rows: Matrix): VectorArrayImpl {
    return new DiskStorage(this.#context).push(rows);
  }

  override toString(): string {
    return this.describe('DiskVectorSpace');
  }
}

// These callbacks are made out here so that they cannot keep a space alive.
function slotCollector(file: SlotFile): FinalizationRegistry<number[]> {
  return new FinalizationRegistry((slots) => file.release(slots));
}

function closeFile(file: SlotFile): void {
  file.close();
}
