/** The objective along a ray. */
export interface Line {
  /** The value at the last step tried; not finite where that is forbidden. */
  readonly value: number;
  /** The derivative along the ray at the last step tried. */
  readonly slope: number;
  moveTo(step: number): void;
}

const DECREASE = 1e-4;
const CURVATURE = 0.9;
/** Values that agree to this relative precision are taken to differ only by rounding. */
const NOISE = 1e-12;
const MAX_TRIALS = 60;

/**
 * Finds a step that meets the strong Wolfe conditions, by bracketing and cubic interpolation.
 * Failing that, it takes the best step with sufficient decrease, as at the edge of a forbidden region.
 * Returns the step, at which `line` then stands, or 0 if there is none.
 */
export function searchLine(line: Line, value: number, slope: number, firstStep: number): number {
  // `low` is the best step so far, and the function descends from it towards `high`.
  let low = 0;
  let lowValue = value;
  let lowSlope = slope;
  let high = Infinity;
  let highValue = NaN;
  let highSlope = NaN;
  let step = firstStep;
  let reach = 2;
  const noise = NOISE * Math.abs(value);
  for (let trial = 0; trial < MAX_TRIALS; trial++) {
    line.moveTo(step);
    // Near a minimum, rounding hides the decrease but not the slope, which gives the same test for a parabola.
    const blurred = Math.abs(line.value - value) <= noise;
    const decreases = blurred
      ? line.slope <= (2 * DECREASE - 1) * slope
      : line.value <= value + DECREASE * step * slope && line.value <= lowValue + noise;
    if (!decreases || !Number.isFinite(line.value + line.slope)) {
      high = step;
      highValue = line.value;
      highSlope = line.slope;
    } else {
      if (Math.abs(line.slope) <= -CURVATURE * slope) return step;
      if (line.slope * (high - low) > 0) {
        high = low;
        highValue = lowValue;
        highSlope = lowSlope;
      }
      low = step;
      lowValue = line.value;
      lowSlope = line.slope;
    }
    // The factor grows, so that a first step that is wrong by many decades costs few trials.
    if (high === Infinity) step *= reach *= 2;
    else {
      const width = high - low;
      const fraction = cubicMinimum(highValue - lowValue, lowSlope * width, highSlope * width, noise);
      const least = low === 0 ? 1 / (reach *= 2) / 4 : 0.1;
      step =
        low +
        width * (Number.isNaN(fraction) ? (low === 0 ? 8 * least : 0.5) : Math.min(Math.max(fraction, least), 0.9));
      if (step === low || step === high) break;
    }
  }
  if (!(lowValue < value - noise)) return 0;
  line.moveTo(low);
  return low;
}

/** Where on [0, 1] the cubic with this rise and these end slopes is least; NaN if that is unknown. */
function cubicMinimum(rise: number, start: number, end: number, noise: number): number {
  if (!Number.isFinite(rise)) return NaN;
  if (Math.abs(rise) <= noise) return start / (start - end);
  // In units of the first slope, squares cannot overflow.
  const ratio = -end / start;
  const bend = ratio - 1 + (3 * rise) / start;
  const root = Math.sqrt(bend * bend + ratio);
  return (1 + bend + root) / (1 + ratio + 2 * root);
}
