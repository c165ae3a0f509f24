import {
  BufferAttribute,
  BufferGeometry,
  DynamicDrawUsage,
  LineSegments,
  Mesh as Triangles,
  type Ray,
  type ShaderMaterial,
  Triangle,
  Vector3,
  type Vector4,
} from 'three';
import type { Setup } from '../setup/setup.js';
import type { Paints } from './paints.js';

/** Where a ray meets a sheet. */
export interface Hit {
  readonly distance: number;
  readonly vertices: number[];
  readonly weights: number[];
  /** The point before it moved, in the scene. */
  readonly rest: Vector3;
}

/** Triangles and the edges on them, in the colours of a field or of their materials. */
export class Sheet {
  readonly faces = new Triangles<BufferGeometry, ShaderMaterial | ShaderMaterial[]>();
  readonly edges = new LineSegments<BufferGeometry, ShaderMaterial>();
  /** Each vertex as it is drawn, before it moved, and on the colour bar. */
  position!: BufferAttribute;
  rest!: BufferAttribute;
  level!: BufferAttribute;
  private readonly plane: Vector4;
  private readonly ofField: { faces: ShaderMaterial; edges: ShaderMaterial };
  private readonly ofMaterials: { faces: ShaderMaterial[]; edges: ShaderMaterial };

  constructor(
    paints: Paints,
    private readonly setup: Setup | undefined,
  ) {
    this.plane = paints.plane;
    this.ofField = { faces: paints.field(), edges: paints.edges() };
    const faces = setup?.materials.map(({ colour }) => paints.solid(colour)) ?? [];
    this.ofMaterials = { faces, edges: paints.lines('#000000', 0.14) };
    this.faces.frustumCulled = this.edges.frustumCulled = false;
  }

  /** Takes new triangles, with the cell of each, and new pairs for the edges. */
  reshape(vertexCount: number, triangles: Uint32Array, cells: Int32Array, edges: Uint32Array): void {
    const attribute = (size: number): BufferAttribute =>
      new BufferAttribute(new Float32Array(size * vertexCount), size).setUsage(DynamicDrawUsage);
    this.position = attribute(3);
    this.rest = attribute(3);
    this.level = attribute(1);
    this.faces.geometry.dispose();
    this.edges.geometry.dispose();
    this.faces.geometry = this.byMaterial(triangles, cells);
    this.edges.geometry = this.geometry(edges);
  }

  /** Other triangles or lines through the same vertices. */
  geometry(indices: Uint32Array, position = this.position): BufferGeometry {
    return new BufferGeometry()
      .setIndex(new BufferAttribute(indices, 1))
      .setAttribute('position', position)
      .setAttribute('rest', this.rest)
      .setAttribute('level', this.level);
  }

  colourBy(what: 'field' | 'materials'): void {
    const { faces, edges } = what === 'field' ? this.ofField : this.ofMaterials;
    this.faces.material = faces;
    this.edges.material = edges;
  }

  /** The nearest hit that is not cut away. */
  firstHit(ray: Ray): Hit | undefined {
    const { plane } = this;
    const triangles = this.faces.geometry.index!.array;
    const triangle = new Triangle();
    const point = new Vector3();
    let first: Hit | undefined;
    for (let at = 0; at < triangles.length; at += 3) {
      triangle.setFromAttributeAndIndices(this.position, triangles[at], triangles[at + 1], triangles[at + 2]);
      if (!ray.intersectTriangle(triangle.a, triangle.b, triangle.c, false, point)) continue;
      const distance = point.distanceTo(ray.origin);
      const weights = triangle.getBarycoord(point, new Vector3())?.toArray();
      if (!weights || (first && distance >= first.distance)) continue;
      const vertices = [0, 1, 2].map((a) => triangles[at + a]);
      const rest = new Vector3();
      vertices.forEach((vertex, a) => rest.addScaledVector(point.fromBufferAttribute(this.rest, vertex), weights[a]));
      if (!isCutAway(rest, plane)) first = { distance, weights, vertices, rest };
    }
    return first;
  }

  /** The triangles in one group for each material. */
  private byMaterial(triangles: Uint32Array, cells: Int32Array): BufferGeometry {
    if (!this.setup) return this.geometry(triangles);
    const { owners, materials } = this.setup;
    const sorted = new Uint32Array(triangles.length);
    const geometry = this.geometry(sorted);
    let end = 0;
    for (let m = 0; m < materials.length; m++) {
      const start = end;
      for (let t = 0; t < cells.length; t++)
        if (owners[cells[t]] === m) for (let a = 0; a < 3; a++) sorted[end++] = triangles[3 * t + a];
      geometry.addGroup(start, end - start, m);
    }
    return geometry;
  }
}

/** Whether the plane of some `Paints` removes a point of the undeformed scene. */
export function isCutAway({ x, y, z }: Vector3, plane: Vector4): boolean {
  return plane.x * x + plane.y * y + plane.z * z + plane.w > 0;
}
