import { checkOptions, InputError } from '@mor/core';
import { intervalMesh, raiseOrder, rectangleMesh } from '@mor/mesh';
import { checkCount, isPair } from './checks.js';
import {
  boundaryOfGroups,
  type BoundaryType,
  defaultDiameter,
  type DiscreteDomain,
  type Domain,
  MESH_OPTIONS,
  type MeshOptions,
  typesOfSides,
} from './domain.js';

type Pair = readonly [number, number];
type Corners = readonly [lowerLeft: Pair, upperRight: Pair];
type Sides<Side extends string> = { readonly [S in Side]?: BoundaryType | undefined };

const UNIT_SQUARE: Corners = [
  [0, 0],
  [1, 1],
];

/** An interval. Its ends are Dirichlet unless `boundaryTypes` says otherwise. */
export class LineDomain implements Domain {
  readonly dimension = 1;
  readonly interval: Pair;
  readonly boundaryTypes: Readonly<Record<'left' | 'right', BoundaryType>>;

  constructor(interval: Pair = [0, 1], boundaryTypes: Sides<'left' | 'right'> = {}) {
    this.interval = checkInterval(interval);
    this.boundaryTypes = typesOfSides('LineDomain', ['left', 'right'], boundaryTypes);
  }

  discretize(options: MeshOptions): DiscreteDomain {
    return meshInterval(this.interval, false, this.boundaryTypes, options);
  }
}

/** An interval whose ends are glued together. */
export class CircleDomain implements Domain {
  readonly dimension = 1;
  readonly interval: Pair;

  constructor(interval: Pair = [0, 1]) {
    this.interval = checkInterval(interval);
  }

  discretize(options: MeshOptions): DiscreteDomain {
    return meshInterval(this.interval, true, {}, options);
  }
}

/** A rectangle. Its sides are Dirichlet unless `boundaryTypes` says otherwise. */
export class RectDomain implements Domain {
  readonly dimension = 2;
  readonly corners: Corners;
  readonly boundaryTypes: Readonly<Record<'left' | 'right' | 'bottom' | 'top', BoundaryType>>;

  constructor(corners: Corners = UNIT_SQUARE, boundaryTypes: Sides<'left' | 'right' | 'bottom' | 'top'> = {}) {
    this.corners = checkCorners(corners);
    this.boundaryTypes = typesOfSides('RectDomain', ['left', 'right', 'bottom', 'top'], boundaryTypes);
  }

  discretize(options: MeshOptions): DiscreteDomain {
    return meshRectangle(this.corners, [false, false], this.boundaryTypes, options);
  }
}

/** A rectangle whose left and right sides are glued together. The others are Dirichlet unless stated. */
export class CylindricalDomain implements Domain {
  readonly dimension = 2;
  readonly corners: Corners;
  readonly boundaryTypes: Readonly<Record<'bottom' | 'top', BoundaryType>>;

  constructor(corners: Corners = UNIT_SQUARE, boundaryTypes: Sides<'bottom' | 'top'> = {}) {
    this.corners = checkCorners(corners);
    this.boundaryTypes = typesOfSides('CylindricalDomain', ['bottom', 'top'], boundaryTypes);
  }

  discretize(options: MeshOptions): DiscreteDomain {
    return meshRectangle(this.corners, [true, false], this.boundaryTypes, options);
  }
}

/** A rectangle whose opposite sides are glued together. */
export class TorusDomain implements Domain {
  readonly dimension = 2;
  readonly corners: Corners;

  constructor(corners: Corners = UNIT_SQUARE) {
    this.corners = checkCorners(corners);
  }

  discretize(options: MeshOptions): DiscreteDomain {
    return meshRectangle(this.corners, [true, true], {}, options);
  }
}

function meshInterval(
  [low, high]: Pair,
  periodic: boolean,
  types: Readonly<Record<string, BoundaryType>>,
  options: MeshOptions,
): DiscreteDomain {
  checkOptions('discretize', options, MESH_OPTIONS);
  const [count] = intervalCounts([high - low], 1, options);
  return boundaryOfGroups(intervalMesh([low, high], count, { order: options.order, periodic }), types);
}

function meshRectangle(
  [[x0, y0], [x1, y1]]: Corners,
  periodic: [boolean, boolean],
  types: Readonly<Record<string, BoundaryType>>,
  options: MeshOptions,
): DiscreteDomain {
  checkOptions('discretize', options, MESH_OPTIONS);
  const { gridType = 'tria', order } = options;
  // The diameter of a whole square is its diagonal; that of its four triangles is its side.
  const [nx, ny] = intervalCounts([x1 - x0, y1 - y0], gridType === 'rect' ? Math.SQRT2 : 1, options);
  const mesh = rectangleMesh(
    [
      [x0, y0],
      [x1, y1],
    ],
    [nx, ny],
    { gridType, periodic },
  );
  return boundaryOfGroups(order === 2 ? raiseOrder(mesh) : mesh, types);
}

function intervalCounts(lengths: number[], diameterPerSide: number, { cells, diameter }: MeshOptions): number[] {
  if (cells === undefined) {
    const h = diameter ?? defaultDiameter(Math.max(...lengths));
    // No guard against rounding (1/49 gives 50 intervals), so that grids agree with pyMOR's.
    return lengths.map((length) => Math.max(1, Math.ceil((length * diameterPerSide) / h)));
  }
  const counts = typeof cells === 'number' ? lengths.map(() => cells) : cells;
  if (counts.length !== lengths.length) {
    throw new InputError(`cells needs one number for each of the ${lengths.length} axes, but has ${counts.length}.`);
  }
  return counts.map((count) => checkCount('cells', count));
}

function checkInterval(interval: Pair): Pair {
  if (isPair(interval) && interval[0] < interval[1]) return Object.freeze([interval[0], interval[1]]);
  throw new InputError(`An interval is [low, high] with low < high, not ${JSON.stringify(interval)}.`);
}

function checkCorners(corners: Corners): Corners {
  const [low, high] = [corners[0], corners[1]];
  if (corners.length === 2 && isPair(low) && isPair(high) && low[0] < high[0] && low[1] < high[1]) {
    return Object.freeze([Object.freeze([low[0], low[1]] as const), Object.freeze([high[0], high[1]] as const)]);
  }
  throw new InputError(
    'A rectangle is its lower left and upper right corners, [[x0, y0], [x1, y1]] with x0 < x1 and y0 < y1, ' +
      `not ${JSON.stringify(corners)}.`,
  );
}
