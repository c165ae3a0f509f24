/** Plans where blocks go in one array: each takes the first gap that fits it. */
export class FreeList {
  /** The length that the array needs. */
  peak = 0;
  /** The gaps in ascending order. The last has no end. */
  readonly #gaps = [{ start: 0, end: Infinity }];

  allocate(size: number): number {
    const index = this.#gaps.findIndex(({ start, end }) => end - start >= size);
    const gap = this.#gaps[index];
    const at = gap.start;
    gap.start += size;
    if (gap.start === gap.end) this.#gaps.splice(index, 1);
    this.peak = Math.max(this.peak, at + size);
    return at;
  }

  release(at: number, size: number): void {
    const gaps = this.#gaps;
    const index = gaps.findIndex(({ start }) => start > at);
    const joinsNext = gaps[index].start === at + size;
    const joinsPrevious = index > 0 && gaps[index - 1].end === at;
    if (joinsPrevious) gaps[index - 1].end = joinsNext ? gaps.splice(index, 1)[0].end : at + size;
    else if (joinsNext) gaps[index].start = at;
    else gaps.splice(index, 0, { start: at, end: at + size });
  }
}
