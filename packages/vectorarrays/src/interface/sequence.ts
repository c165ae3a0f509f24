import { checkOptions, InputError } from '@mor/core';
import { rowRange, type Rows, type VectorArrayImpl } from './impl.js';
import { type Contents, contentsOf, Part } from './part.js';
import { position } from './scalars.js';
import type { VectorSpace } from './space.js';

/** Where the vectors of an array are kept: at `rows` of `re` and, if it is complex, of `im`. */
export interface VectorStorage {
  readonly re: VectorArrayImpl;
  readonly im: VectorArrayImpl | undefined;
  readonly rows: Rows;
}

/** The side of `VectorArray` that needs no arithmetic: length, views, copies, growth and release. */
export class VectorSequence {
  private cutsSeen: number;

  /** Not for direct use: spaces make arrays. */
  constructor(
    readonly space: VectorSpace,
    protected readonly contents: Contents,
    private readonly selection?: Rows,
  ) {
    this.cutsSeen = contents.cuts?.length ?? 0;
  }

  /** The number of entries in each vector. */
  get dim(): number {
    return this.space.dim;
  }

  /** The number of vectors. */
  get length(): number {
    return this.selection ? this.selection.length : this.contents.re.length;
  }

  /** Whether this is a window on another array, which changes with it. */
  get isView(): boolean {
    return this.selection !== undefined;
  }

  /** Whether an imaginary part is stored. It may still be zero. */
  get isComplex(): boolean {
    return this.contents.im !== undefined;
  }

  /** A view of one vector. A negative index counts from the end. */
  at(index: number): this {
    return this.view([position(index, this.length)]);
  }

  /** A view of the vectors that `Array.prototype.slice` would take. */
  slice(start = 0, end = this.length): this {
    const { length } = this;
    const clamp = (index: number): number => {
      if (Math.trunc(index) !== index) throw new InputError(`The ends of a slice are whole numbers, not ${index}.`);
      return index < 0 ? Math.max(0, length + index) : Math.min(length, index);
    };
    return this.view(rowRange(clamp(start), clamp(end)));
  }

  /** A view of the given vectors, in the given order. With a repeated index it can only be read. */
  select(indices: ArrayLike<number>): this {
    return this.view(Array.from(indices, (index) => position(index, this.length)));
  }

  /** Yields a view of each vector. */
  *[Symbol.iterator](): IterableIterator<this> {
    for (let k = 0; k < this.length; k++) yield this.at(k);
  }

  /** An independent array. Unless this is a view or `deep` is set, the data are copied only when one of the two changes. */
  copy(options?: { deep?: boolean | undefined }): this {
    if (options) checkOptions('copy', options, ['deep']);
    const { deep = false } = options ?? {};
    if (deep) return this.deepCopy();
    const { re, im } = this.contents;
    return this.sibling(contentsOf(this.copyOf(re), im && this.copyOf(im)));
  }

  /** The real part, as a new array. */
  real(): this {
    return this.sibling(contentsOf(this.copyOf(this.contents.re)));
  }

  /** The imaginary part, as a new real array. */
  imag(): this {
    const { im } = this.contents;
    return this.sibling(contentsOf(im ? this.copyOf(im) : Part.of(this.space.zeroStorage(this.length))));
  }

  /** The complex array with this real part and the given imaginary part. */
  withImag(imaginary: VectorSequence): this {
    this.space.check(imaginary, 'The imaginary part');
    if (imaginary.isComplex || imaginary.length !== this.length) {
      throw new InputError(`The imaginary part must be a real array of length ${this.length}.`);
    }
    return this.sibling(contentsOf(this.copyOf(this.contents.re), imaginary.copyOf(imaginary.contents.re)));
  }

  /** Adds copies of the vectors of `V` at the end, in amortised constant time for each. */
  append(V: VectorSequence): this {
    this.checkOwner('append to');
    this.space.check(V, 'The array to append');
    const rows = V.rows();
    const { re, im } = V.contents;
    if (im) this.imaginaryPart().append(im, rows);
    else if (this.contents.im) {
      const zeros = Part.of(this.space.zeroStorage(rows.length));
      this.contents.im.append(zeros, rowRange(0, rows.length));
      zeros.release();
    }
    this.contents.re.append(re, rows);
    return this;
  }

  /** Removes the given vectors. Views of vectors that are removed or move up can no longer be used. */
  delete(indices: number | ArrayLike<number>): this {
    this.checkOwner('delete from');
    const chosen = this.select(typeof indices === 'number' ? [indices] : indices).rows();
    const rows = [...new Set(chosen)].sort((a, b) => a - b);
    if (rows.length === 0) return this;
    this.contents.re.delete(rows);
    this.contents.im?.delete(rows);
    (this.contents.cuts ??= []).push(rows[0]);
    return this;
  }

  /**
   * Gives up the vectors now, without waiting for the garbage collector, which matters on disk and in other
   * processes. The array and its views can no longer be used; its copies can. On a view this does nothing.
   */
  release(): void {
    const { contents } = this;
    if (this.isView || contents.released) return;
    contents.released = true;
    contents.re.release();
    contents.im?.release();
  }

  /** For code that implements a kind of array, or operators on it. The storage must only be read. */
  storage(): VectorStorage {
    const rows = this.rows();
    return { re: this.contents.re.impl, im: this.contents.im?.impl, rows };
  }

  protected rows(): Rows {
    this.checkAlive();
    return this.selection ?? rowRange(0, this.length);
  }

  protected deepCopy(): this {
    const { re, im, rows } = this.storage();
    return this.sibling(contentsOf(Part.of(re.copy(rows)), im && Part.of(im.copy(rows))));
  }

  /** The imaginary part, which is made when it is first needed. */
  protected imaginaryPart(): Part {
    return (this.contents.im ??= Part.of(this.space.zeroStorage(this.contents.re.length)));
  }

  /** Another array of the same class. */
  protected sibling(contents: Contents, selection?: Rows): this {
    const Kind = this.constructor as new (space: VectorSpace, contents: Contents, selection?: Rows) => this;
    return new Kind(this.space, contents, selection);
  }

  private view(positions: Rows): this {
    this.checkAlive();
    const { selection } = this;
    return this.sibling(this.contents, selection ? positions.map((k) => selection[k]) : positions);
  }

  private copyOf(part: Part): Part {
    this.checkAlive();
    return this.selection ? Part.of(part.impl.copy(this.selection)) : part.share();
  }

  private checkOwner(action: string): void {
    this.checkAlive();
    if (this.isView) throw new InputError(`Cannot ${action} a view. Use the array itself, or a copy of the view.`);
  }

  private checkAlive(): void {
    const { cuts, released } = this.contents;
    if (released) throw new InputError('This array was released, and can no longer be used.');
    for (; cuts && this.selection && this.cutsSeen < cuts.length; this.cutsSeen++) {
      const cut = cuts[this.cutsSeen];
      if (this.selection.some((row) => row >= cut)) {
        throw new InputError('The vectors of this view were deleted or have moved. Take the view after deleting.');
      }
    }
  }
}
