const GAMMA = 1 - Math.SQRT1_2;
/** The last stage lies this share of the time before the end of its step: more than rounding moves a jump. */
const EARLY = 2e-14;
/** Steps whose lengths differ by this share or less differ by rounding, and share their matrix. */
const SAME_LENGTH = 1e-10;

/**
 * The L-stable, diagonally implicit Runge-Kutta method of second order (Alexander, 1977). A step of length h is two
 * implicit Euler steps of length γh: one from u₀ to U, and one from u₀ + `lead` (U − u₀) to u₁.
 */
export const SDIRK2 = {
  gamma: GAMMA,
  lead: (1 - GAMMA) / GAMMA,
  /** The times of the two stages. Both lie inside the step, so data that jump at either end count as they should. */
  stageTimes: (from: number, to: number): [number, number] => [
    from + GAMMA * (to - from),
    to - Math.min(EARLY * to, GAMMA * (to - from)),
  ],
};

/** What has been prepared for steps of some lengths, such as factorisations. The one unused for longest gives way. */
export class ByStepLength<T> {
  private readonly entries: { length: number; value: T }[] = [];

  constructor(private readonly capacity: number) {}

  /** The value for this length, made if there is none. */
  get(length: number, make: () => T): T {
    const { entries } = this;
    let at = entries.length - 1;
    while (at >= 0 && Math.abs(entries[at].length - length) > SAME_LENGTH * length) at--;
    if (at < 0) {
      if (entries.length === this.capacity) entries.shift();
      entries.push({ length, value: make() });
    } else if (at < entries.length - 1) entries.push(...entries.splice(at, 1));
    return entries[entries.length - 1].value;
  }
}
