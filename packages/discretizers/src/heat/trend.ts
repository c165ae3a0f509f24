/** The polynomial goes through at most so many states, and reaches so many of their last step ahead. */
const STATES = 3;
const REACH = 3;

/** Extrapolates the latest states in time, as a start for Newton's method. */
export class Trend {
  private readonly known: { readonly u: Float64Array; readonly time: number }[] = [];

  /** A state that follows the others, or takes the place of those that it comes before. */
  add(u: Float64Array, time: number): void {
    const { known } = this;
    while (known.length > 0 && known.at(-1)!.time >= time) known.pop();
    if (known.push({ u, time }) > STATES) known.shift();
  }

  /** A guess for a step from `start`, if that is the latest state. */
  guess(start: Float64Array, time: number): Float64Array | undefined {
    const { known } = this;
    const last = known.at(-1);
    if (!last?.u.every((value, i) => value === start[i]) || time <= last.time) known.length = 0;
    if (known.length < 2 || time - last!.time > REACH * (last!.time - known.at(-2)!.time)) return undefined;
    const guess = start.slice();
    for (const { u, time: own } of known.slice(0, -1)) {
      const weight = known.reduce(
        (product, other) => (other.time === own ? product : (product * (time - other.time)) / (own - other.time)),
        1,
      );
      for (let i = 0; i < guess.length; i++) guess[i] += weight * (u[i] - start[i]);
    }
    return guess;
  }
}
