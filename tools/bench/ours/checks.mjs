import { norm } from '@mor/linalg';

/** Numbers that tell fields in the plane apart, mirrored ones too, whatever the order of their unknowns. */
export function fingerprint(values, points) {
  const moment = values.reduce((sum, value, i) => sum + value * Math.exp(points[2 * i] + points[2 * i + 1] / 2), 0);
  return [values.length, norm(values), values.reduce((a, b) => Math.max(a, b)), moment];
}

/** How far `u` is from solving a stationary model, relative to the load. */
export function residual(model, u, mu) {
  const load = model.rhs.asRangeArray(mu);
  return model.operator.apply(u, mu).sub(load).norm()[0] / load.norm()[0];
}
