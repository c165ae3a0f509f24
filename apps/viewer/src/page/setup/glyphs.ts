import { Vector3 } from 'three';

/** The outline of each symbol, as pairs of a radius and a height, to be revolved. The body's diagonal is 1. */
// prettier-ignore
export const PROFILES = {
  arrow: [[0, 0], [0.009, 0.025], [0.0026, 0.025], [0.0026, 0.08], [0, 0.08]],
  cone: [[0, 0], [0.011, 0.026], [0, 0.026]],
  spring: [[0, 0], [0.0015, 0], [0.0015, 0.007], [0.007, 0.011], [0.0015, 0.015], [0.007, 0.019], [0.0015, 0.023], [0.007, 0.027], [0.0015, 0.031], [0, 0.031]],
  ball: [[0, -0.007], [0.005, -0.005], [0.007, 0], [0.005, 0.005], [0, 0.007]],
  rod: [[0, 0], [0.0028, 0], [0.0028, 1], [0, 1]],
};

export type Shape = keyof typeof PROFILES;

/** One symbol: its profile starts at `start`, and rises along the unit vector `axis`. */
export interface Glyph {
  readonly shape: Shape;
  readonly start: Vector3;
  readonly axis: Vector3;
  /** The factor on its height. Default: 1. */
  readonly stretch?: number;
}

/** The place of a site, and its outward normal. */
export interface Stand {
  readonly place: Vector3;
  readonly normal: Vector3;
}

type Values = readonly (Float64Array | undefined)[];

const AXES = [new Vector3(1, 0, 0), new Vector3(0, 1, 0), new Vector3(0, 0, 1)];
/** An arrow along a face is lifted this far off it. */
const LIFT = 0.006;
/** Smaller shares of the largest value are rounding. */
const NEGLIGIBLE = 1e-9;

export function heightOf(shape: Shape): number {
  return PROFILES[shape].at(-1)![1];
}

/** The symbols of a key of a job. `values` holds, for its value or for each component, the values at the stands. */
export function glyphsOf(key: string, values: Values, stands: readonly Stand[]): Glyph[] {
  const alongNormal = (shape: Shape): Glyph[] =>
    stands.map(({ place, normal }) => ({ shape, start: place, axis: normal }));
  const alongAxes = (shape: Shape, isHeld: (value: number) => boolean): Glyph[] =>
    stands.flatMap(({ place, normal }, i) =>
      values.flatMap((component, k) => {
        const axis = AXES[k].clone().multiplyScalar(normal.getComponent(k) > 1e-3 ? 1 : -1);
        return component && isHeld(component[i]) ? [{ shape, start: place, axis }] : [];
      }),
    );
  const vectors = (): Vector3[] => stands.map((_, i) => new Vector3(...values.map((component) => component?.[i] ?? 0)));
  const outward = (sign: number): Vector3[] =>
    stands.map(({ normal }, i) => normal.clone().multiplyScalar(sign * (values[0]?.[i] ?? 0)));
  switch (key) {
    case 'displacement':
      return [...alongAxes('cone', () => true), ...arrows(vectors(), stands)];
    case 'un':
      return [...alongNormal('cone'), ...arrows(outward(1), stands)];
    case 'spring':
      return values.length > 1 ? alongAxes('spring', (stiffness) => stiffness > 0) : alongNormal('spring');
    case 'convection':
    case 'radiation':
      return alongNormal('spring');
    case 'traction':
    case 'force':
    case 'body_force':
      return arrows(vectors(), stands);
    case 'pressure':
    case 'flux':
    case 'power':
      return arrows(outward(-1), stands);
    default:
      return alongNormal('ball');
  }
}

/** Arrows outside the body, with lengths in proportion: one that pushes ends on it, and one that pulls starts there. */
function arrows(vectors: readonly Vector3[], stands: readonly Stand[]): Glyph[] {
  const largest = Math.max(...vectors.map((vector) => vector.length()).filter(Number.isFinite));
  return stands.flatMap(({ place, normal }, i): Glyph[] => {
    const stretch = vectors[i].length() / largest;
    if (!(stretch > NEGLIGIBLE && stretch <= 1)) return [];
    const direction = vectors[i].clone().normalize();
    const pull = direction.dot(normal);
    const start = place.clone().addScaledVector(normal, LIFT * (1 - Math.abs(pull)));
    if (pull > -1e-3) start.addScaledVector(direction, stretch * heightOf('arrow'));
    return [{ shape: 'arrow', start, axis: direction.negate(), stretch }];
  });
}
