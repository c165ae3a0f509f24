/** Vectors of one length, one for each mode. */
export type Modes = readonly Float64Array[];

/** Writes Σₘ weights[m] · modes[m] to `out`. Taking several modes a pass saves loads and stores of `out`. */
export function combine(modes: Modes, weights: Float64Array, out: Float64Array): Float64Array {
  if (modes.length === 0) return out.fill(0);
  setFirstTwo(modes, weights, out);
  for (let m = 2; m < modes.length; m += 4) addFour(modes, weights, m, out);
  return out;
}

/** Applies a linear map, whose results have some `length`, to every mode. */
export function mapModes(modes: Modes, length: number, apply: (mode: Float64Array, row: Float64Array) => void): Modes {
  return modes.map((mode) => {
    const row = new Float64Array(length);
    apply(mode, row);
    return row;
  });
}

// Both kernels are unrolled, because V8 checks each array anew in every turn of a loop.
// Where they run out of modes, they take the first one with weight 0.

// prettier-ignore
function setFirstTwo(modes: Modes, weights: Float64Array, out: Float64Array): void {
  const n = out.length;
  const x = modes[0], a = weights[0];
  const y = modes.length > 1 ? modes[1] : x, b = modes.length > 1 ? weights[1] : 0;
  let i = 0;
  for (; i < n - 3; i += 4) {
    const p = a * x[i] + b * y[i], q = a * x[i + 1] + b * y[i + 1];
    const r = a * x[i + 2] + b * y[i + 2], s = a * x[i + 3] + b * y[i + 3];
    out[i] = p; out[i + 1] = q; out[i + 2] = r; out[i + 3] = s;
  }
  for (; i < n; i++) out[i] = a * x[i] + b * y[i];
}

// prettier-ignore
function addFour(modes: Modes, weights: Float64Array, m: number, out: Float64Array): void {
  const n = out.length, left = modes.length - m;
  const w = modes[m], a = weights[m];
  const x = modes[left > 1 ? m + 1 : 0], b = left > 1 ? weights[m + 1] : 0;
  const y = modes[left > 2 ? m + 2 : 0], c = left > 2 ? weights[m + 2] : 0;
  const z = modes[left > 3 ? m + 3 : 0], d = left > 3 ? weights[m + 3] : 0;
  let i = 0;
  for (; i < n - 3; i += 4) {
    const j = i + 1, k = i + 2, l = i + 3;
    const p = out[i] + (a * w[i] + b * x[i] + (c * y[i] + d * z[i]));
    const q = out[j] + (a * w[j] + b * x[j] + (c * y[j] + d * z[j]));
    const r = out[k] + (a * w[k] + b * x[k] + (c * y[k] + d * z[k]));
    const s = out[l] + (a * w[l] + b * x[l] + (c * y[l] + d * z[l]));
    out[i] = p; out[j] = q; out[k] = r; out[l] = s;
  }
  for (; i < n; i++) out[i] += a * w[i] + b * x[i] + (c * y[i] + d * z[i]);
}
