import { InputError } from '@mor/core';
import { type CellBlock, CellValues, type Mesh, referenceElement } from '@mor/mesh';
import { BOUNDARY_TYPES, type BoundaryType, type DiscreteDomain } from '../problems/domain.js';
import { facetKey, facetKeys } from '../problems/facets.js';
import { periodicShifts } from './periodic.js';

/** Volumes that agree to this relative tolerance differ only by the rounding of their nodes. */
const UNIFORMITY = 1e-10;

const grids = new WeakMap<DiscreteDomain, FvGrid>();

/** The cells and faces of a mesh as finite volumes see them. Vectors are stored as `[index * dimension + k]`. */
export class FvGrid {
  readonly mesh: Mesh;
  readonly dimension: number;
  readonly cellCount: number;
  readonly faceCount: number;
  readonly volumes: Float64Array;
  readonly centres: Float64Array;
  readonly inside: Int32Array;
  /** -1 on the boundary. */
  readonly outside: Int32Array;
  /** Undefined between two cells. */
  readonly types: (BoundaryType | undefined)[];
  readonly areas: Float64Array;
  /** Of unit length, out of `inside`. */
  readonly normals: Float64Array;
  readonly midpoints: Float64Array;
  /** From the centre of `inside` to that of `outside`, across any gluing; on the boundary, to the midpoint. */
  readonly spans: Float64Array;
  private readonly firstFace: Int32Array;
  private readonly cellFaces: Int32Array;

  /** The grid of a domain, made once. */
  static of(domain: DiscreteDomain): FvGrid {
    let grid = grids.get(domain);
    if (!grid) grids.set(domain, (grid = new FvGrid(domain)));
    return grid;
  }

  private constructor({ mesh, boundary }: DiscreteDomain) {
    const { blocks, inside, outside } = mesh.faces();
    this.mesh = mesh;
    this.dimension = mesh.dimension;
    this.cellCount = mesh.cellCount;
    this.faceCount = inside.length;
    this.volumes = withoutRounding(mesh.cellMeasures());
    this.centres = mesh.centroids();
    this.inside = inside;
    this.outside = outside;
    this.types = faceTypes(mesh, boundary);
    this.areas = new Float64Array(this.faceCount);
    this.normals = new Float64Array(this.faceCount * this.dimension);
    this.midpoints = new Float64Array(this.normals.length);
    this.measureFaces(blocks);
    this.spans = periodicShifts(mesh, this.centres, this.normals);
    this.joinCentres();
    this.firstFace = new Int32Array(this.cellCount + 1);
    this.cellFaces = this.listFaces();
  }

  /** The faces of a cell. A face that glues it to itself comes twice. */
  facesOf(cell: number): Int32Array {
    return this.cellFaces.subarray(this.firstFace[cell], this.firstFace[cell + 1]);
  }

  /** A curved face counts as the flat one with the same ∫ n dS, so that a constant flux has no divergence. */
  private measureFaces(blocks: readonly CellBlock[]): void {
    const { dimension: d, normals, midpoints } = this;
    let face = 0;
    for (const block of blocks) {
      const element = referenceElement(block.type);
      const values = new CellValues(this.mesh, block, element.quadrature(element.order));
      for (let local = 0; local < values.cellCount; local++, face++) {
        values.reinit(local);
        let measure = 0;
        for (let q = 0; q < values.pointCount; q++) measure += values.weights[q];
        let squaredArea = 0;
        for (let k = 0; k < d; k++) {
          for (let q = 0; q < values.pointCount; q++) {
            normals[face * d + k] += values.weights[q] * values.normals[q * d + k];
            midpoints[face * d + k] += (values.weights[q] / measure) * values.points[q * d + k];
          }
          squaredArea += normals[face * d + k] ** 2;
        }
        this.areas[face] = Math.sqrt(squaredArea);
        for (let k = 0; k < d; k++) normals[face * d + k] /= this.areas[face];
      }
    }
  }

  private joinCentres(): void {
    const { dimension: d, inside, outside, centres, spans } = this;
    for (let face = 0; face < this.faceCount; face++) {
      let across = 0;
      for (let k = 0; k < d; k++) {
        const end = outside[face] < 0 ? this.midpoints[face * d + k] : centres[outside[face] * d + k];
        spans[face * d + k] += end - centres[inside[face] * d + k];
        across += spans[face * d + k] * this.normals[face * d + k];
      }
      if (!(across > 0 && this.volumes[inside[face]] > 0)) {
        const centre = centres.subarray(inside[face] * d, (inside[face] + 1) * d).join(', ');
        throw new InputError(`cell ${inside[face]}, at (${centre}), or a neighbour is flat or folded. Mesh it again.`, {
          file: this.mesh.source,
        });
      }
    }
  }

  private listFaces(): Int32Array {
    const { firstFace, cellCount } = this;
    const eachSide = (visit: (cell: number, face: number) => void): void => {
      for (let face = 0; face < this.faceCount; face++) {
        visit(this.inside[face], face);
        if (this.outside[face] >= 0) visit(this.outside[face], face);
      }
    };
    eachSide((cell) => firstFace[cell + 1]++);
    for (let cell = 0; cell < cellCount; cell++) firstFace[cell + 1] += firstFace[cell];
    const faces = new Int32Array(firstFace[cellCount]);
    const next = firstFace.slice();
    eachSide((cell, face) => (faces[next[cell]++] = face));
    return faces;
  }
}

/** Equations are divided by volumes. If those of a uniform grid are equal, a symmetric matrix stays so, for Cholesky. */
function withoutRounding(volumes: Float64Array): Float64Array {
  const [first] = volumes;
  if (volumes.some((volume) => Math.abs(volume - first) > UNIFORMITY * first)) return volumes;
  return volumes.fill(first + volumes.reduce((sum, volume) => sum + (volume - first), 0) / volumes.length);
}

function faceTypes(mesh: Mesh, boundary: DiscreteDomain['boundary']): (BoundaryType | undefined)[] {
  const unplaced = new Map<string, BoundaryType>();
  for (const type of BOUNDARY_TYPES) {
    for (const key of boundary[type].flatMap(facetKeys)) unplaced.set(key, type);
  }
  const { blocks, outside } = mesh.faces();
  const types: (BoundaryType | undefined)[] = [];
  for (const { type, connectivity } of blocks) {
    const { nodeCount, vertexCount } = referenceElement(type);
    for (let first = 0; first < connectivity.length; first += nodeCount) {
      if (outside[types.length] >= 0) {
        types.push(undefined);
        continue;
      }
      const key = facetKey(connectivity, first, vertexCount);
      types.push(unplaced.get(key) ?? 'neumann');
      unplaced.delete(key);
    }
  }
  for (const type of unplaced.values()) {
    throw new InputError(
      `a ${type} group has facets between two cells. Finite volumes take conditions on the boundary only: ` +
        'leave that group out, or use finite elements.',
      { file: mesh.source },
    );
  }
  return types;
}
