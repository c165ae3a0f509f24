/** What the error of one quantity is judged against. */
export interface Scale {
  /** The value that counts as nothing: for a temperature, the lowest one that the job gives. */
  readonly offset: number;
  /** The least size. It is above zero. */
  readonly floor: number;
}

/** The size that an error of `value` is a share of. */
export function judgedSize(value: number, { offset, floor }: Scale): number {
  return Math.max(Math.abs(value - offset), floor);
}
