/** A decoded image. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  /** From 0 for black to 1 for white. Rows count from the top. */
  brightness(column: number, row: number): number;
}

/** The brightness of a colour, by ITU-R BT.601. Whole weights keep greys exact. */
export function luma(red: number, green: number, blue: number): number {
  return (299 * red + 587 * green + 114 * blue) / 1000;
}
