import { rowRange, type Rows, type VectorArrayImpl } from './impl.js';

interface SharedStorage {
  readonly impl: VectorArrayImpl;
  owners: number;
  /** How many leading vectors more than one owner may see. */
  frozen: number;
}

/**
 * One array's claim on a storage, with copy on write.
 *
 * Each owner sees a leading stretch of the storage. So the owner that sees all of it can append, and change
 * what it appended, without copying: a basis that is copied after every extension still grows in linear time.
 */
export class Part {
  private constructor(
    private storage: SharedStorage,
    public length: number,
  ) {}

  static of(impl: VectorArrayImpl): Part {
    return new Part({ impl, owners: 1, frozen: 0 }, impl.length);
  }

  /** The storage, for reading. */
  get impl(): VectorArrayImpl {
    return this.storage.impl;
  }

  share(): Part {
    const { storage } = this;
    storage.frozen = storage.owners === 1 ? this.length : Math.max(storage.frozen, this.length);
    storage.owners++;
    return new Part(storage, this.length);
  }

  /** The storage, made safe for changes to the given rows. */
  writable(rows: Rows): VectorArrayImpl {
    const { owners, frozen } = this.storage;
    if (owners > 1 && rows.some((row) => row < frozen)) this.detach();
    return this.impl;
  }

  append(other: Part, rows: Rows): void {
    if (this.impl.length > this.length) {
      if (this.storage.owners > 1) this.detach();
      else this.impl.delete(rowRange(this.length, this.impl.length));
    }
    this.impl.append(other.impl, rows);
    this.length += rows.length;
  }

  delete(rows: Rows): void {
    this.writable(rows).delete(rows);
    this.length -= rows.length;
  }

  release(): void {
    if (--this.storage.owners === 0) this.impl.release?.();
  }

  private detach(): void {
    const impl = this.impl.copy(rowRange(0, this.length));
    this.release();
    this.storage = { impl, owners: 1, frozen: 0 };
  }
}

/** What an array and its views have in common. */
export interface Contents {
  readonly re: Part;
  im: Part | undefined;
  /** The lowest index that each deletion removed, which tells a view whether its vectors have moved. */
  cuts: number[] | undefined;
  released: boolean;
}

/** The contents of a new array. */
export function contentsOf(re: Part, im?: Part): Contents {
  return { re, im, cuts: undefined, released: false };
}
