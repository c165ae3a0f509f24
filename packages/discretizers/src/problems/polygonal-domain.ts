import { checkOptions, InputError } from '@mor/core';
import { Mesh, type MeshGroup, raiseOrder } from '@mor/mesh';
import {
  type BoundaryType,
  checkBoundaryType,
  defaultDiameter,
  type DiscreteDomain,
  type Domain,
  emptyBoundary,
  MESH_OPTIONS,
  type MeshOptions,
} from './domain.js';
import { triangulatePolygon } from './polygon/refinement.js';
import { checkRings, type Ring } from './polygon/rings.js';

/** The holes and boundary types of a {@link PolygonalDomain}. */
export interface PolygonalDomainOptions {
  /** The corners of each hole. */
  readonly holes?: readonly (readonly (readonly [number, number])[])[] | undefined;
  /**
   * Types by the number of the edge, as in `{ 2: 'neumann' }`. Edge i runs from corner i to the next.
   * The corners of the outline count from 0, and those of each hole follow on.
   */
  readonly boundaryTypes?: Readonly<Record<number, BoundaryType>> | undefined;
  /** The type of the other edges, by default Dirichlet. */
  readonly otherwise?: BoundaryType | undefined;
}

/**
 * A polygon, perhaps with holes. Its corners may run either way round.
 * Its triangles have no angle below 25°, except next to a corner sharper than 60°.
 * In the mesh, edge i is the group `edge<i>`.
 */
export class PolygonalDomain implements Domain {
  readonly dimension = 2;
  readonly points: Ring;
  readonly holes: readonly Ring[];
  /** The type of every edge. */
  readonly boundaryTypes: readonly BoundaryType[];

  constructor(points: readonly (readonly [number, number])[], options: PolygonalDomainOptions = {}) {
    checkOptions('PolygonalDomain', options, ['holes', 'boundaryTypes', 'otherwise']);
    const { holes = [], boundaryTypes = {}, otherwise = 'dirichlet' } = options;
    const rings = checkRings([points, ...holes]);
    const corners = rings.flat();
    const unknown = Object.keys(boundaryTypes).find((key) => !/^\d+$/.test(key) || Number(key) >= corners.length);
    if (unknown !== undefined) {
      throw new InputError(`The polygon has no edge "${unknown}". Its edges are numbered 0 to ${corners.length - 1}.`);
    }
    this.points = rings[0];
    this.holes = Object.freeze(rings.slice(1));
    this.boundaryTypes = Object.freeze(
      corners.map((_, edge) => checkBoundaryType(`edge ${edge}`, boundaryTypes[edge] ?? otherwise)),
    );
  }

  discretize(options: MeshOptions): DiscreteDomain {
    checkOptions('discretize', options, MESH_OPTIONS);
    const { diameter, cells, gridType, order } = options;
    if (cells !== undefined || gridType === 'rect') {
      throw new InputError(
        'A PolygonalDomain is cut into triangles. Give a diameter, and leave out cells and gridType.',
      );
    }
    const extents = [0, 1].map((axis) => this.points.map((point) => point[axis]));
    const width = Math.max(...extents.map((values) => Math.max(...values) - Math.min(...values)));
    const rings = [this.points, ...this.holes];
    const { nodes, triangles, segments } = triangulatePolygon(rings, width, diameter ?? defaultDiameter(width));

    const lines = this.boundaryTypes.map((): number[] => []);
    for (const { from, to, edge } of segments) lines[edge].push(from, to);
    const groups = lines.map((ends, edge): MeshGroup => ({
      dimension: 1,
      tag: edge + 1,
      name: `edge${edge}`,
      blocks: [{ type: 'line2', connectivity: Int32Array.from(ends) }],
    }));
    const linear = new Mesh({ dimension: 2, nodes, blocks: [{ type: 'tri3', connectivity: triangles }], groups });
    const mesh = order === 2 ? raiseOrder(linear) : linear;
    const boundary = emptyBoundary();
    for (const { tag, blocks } of mesh.groups) boundary[this.boundaryTypes[tag - 1]].push(...blocks);
    return { mesh, boundary };
  }
}
