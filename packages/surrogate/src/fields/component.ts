/** Writes one component of an interleaved vector field to `out`, or its magnitude for component -1. */
export function pickComponent(u: Float64Array, components: number, component: number, out: Float64Array): Float64Array {
  if (component >= 0) {
    for (let node = 0; node < out.length; node++) out[node] = u[node * components + component];
    return out;
  }
  for (let node = 0, at = 0; node < out.length; node++) {
    let square = 0;
    for (let i = 0; i < components; i++, at++) square += u[at] * u[at];
    out[node] = Math.sqrt(square);
  }
  return out;
}
