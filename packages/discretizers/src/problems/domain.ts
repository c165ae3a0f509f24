import { checkChoice, checkKeys, checkOptions, InputError } from '@mor/core';
import type { CellBlock, Mesh } from '@mor/mesh';

/**
 * What holds on a part of the boundary, with n the outward normal:
 * - `dirichlet`: u = g.
 * - `neumann`: the total outward flux is g, so positive data are an outflow.
 * - `robin`: the total outward flux is c (u - g).
 * - `outflow`: nothing diffuses through it, and what is advected leaves freely.
 */
export type BoundaryType = 'dirichlet' | 'neumann' | 'robin' | 'outflow';

export const BOUNDARY_TYPES: readonly BoundaryType[] = ['dirichlet', 'neumann', 'robin', 'outflow'];

/** How finely to mesh a domain. With neither `diameter` nor `cells`, the diameter is a hundredth of its width. */
export interface MeshOptions {
  /** The largest diameter of a cell. */
  readonly diameter?: number | undefined;
  /** The number of equal intervals on each axis of a line or rectangle; one number serves for all axes. */
  readonly cells?: number | readonly number[] | undefined;
  /** Rectangles are cut into four triangles each (`'tria'`, the default) or left whole (`'rect'`). */
  readonly gridType?: 'tria' | 'rect' | undefined;
  /** 2 puts a node on every edge. By default 1, or the order of a given mesh. */
  readonly order?: 1 | 2 | undefined;
}

/** A mesh, and its boundary facets by type. Sides that are glued together have no type. */
export interface DiscreteDomain {
  readonly mesh: Mesh;
  readonly boundary: Readonly<Record<BoundaryType, readonly CellBlock[]>>;
}

/** A region of space, with a type for each part of its boundary. */
export interface Domain {
  readonly dimension: number;
  /** Meshes the region. Call `discretizeDomain`, which checks the options first. */
  discretize(options: MeshOptions): DiscreteDomain;
}

/** Meshes a domain and sorts its boundary facets by type. */
export function discretizeDomain(domain: Domain, options: MeshOptions = {}): DiscreteDomain {
  checkOptions('discretizeDomain', options, MESH_OPTIONS);
  const { diameter, cells, gridType, order } = options;
  if (diameter !== undefined && cells !== undefined) throw new InputError('Give either diameter or cells, not both.');
  if (diameter !== undefined && !(Number.isFinite(diameter) && diameter > 0)) {
    throw new InputError(`diameter must be a positive number, not ${diameter}.`);
  }
  if (gridType !== undefined && gridType !== 'tria' && gridType !== 'rect') {
    throw new InputError(`gridType must be "tria" or "rect", not "${String(gridType)}".`);
  }
  if (order !== undefined && order !== 1 && order !== 2) {
    throw new InputError(`order must be 1 or 2, not ${String(order)}.`);
  }
  return domain.discretize({ diameter, cells, gridType, order });
}

/** The diameter for a domain of this width when the caller gives none. */
export function defaultDiameter(width: number): number {
  return width / 100;
}

/** Returns `type` if it is a boundary type. `part` says whose it is. */
export function checkBoundaryType(part: string, type: BoundaryType): BoundaryType {
  checkChoice(`The boundary type of ${part}`, type, BOUNDARY_TYPES);
  return type;
}

/** Gives every side a type: Dirichlet, unless `given` says otherwise. */
export function typesOfSides<Side extends string>(
  owner: string,
  sides: readonly Side[],
  given: { readonly [S in Side]?: BoundaryType | undefined },
): Readonly<Record<Side, BoundaryType>> {
  checkKeys(owner, 'side', given, sides);
  const entries = sides.map((side) => [side, checkBoundaryType(`side "${side}"`, given[side] ?? 'dirichlet')]);
  return Object.freeze(Object.fromEntries(entries) as Record<Side, BoundaryType>);
}

/** Sorts the facets of named groups by type. */
export function boundaryOfGroups(mesh: Mesh, types: Readonly<Record<string, BoundaryType>>): DiscreteDomain {
  const boundary = emptyBoundary();
  for (const [name, type] of Object.entries(types)) {
    boundary[type].push(...mesh.group(name, { dimension: mesh.dimension - 1 }).blocks);
  }
  return { mesh, boundary };
}

/** No facets yet of any type. */
export function emptyBoundary(): Record<BoundaryType, CellBlock[]> {
  return { dirichlet: [], neumann: [], robin: [], outflow: [] };
}

/** The names of `MeshOptions`. */
export const MESH_OPTIONS = ['diameter', 'cells', 'gridType', 'order'];

/** The options for the mesh, out of those of a discretizer. */
export function meshOptions({ diameter, cells, gridType, order }: MeshOptions): MeshOptions {
  return { diameter, cells, gridType, order };
}
