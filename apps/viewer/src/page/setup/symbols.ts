import { referenceElement } from '@mor/mesh';
import {
  BufferAttribute,
  BufferGeometry,
  Group,
  InstancedMesh,
  LatheGeometry,
  Matrix4,
  Mesh as Triangles,
  Quaternion,
  type ShaderMaterial,
  Vector2,
  Vector3,
} from 'three';
import type { Setting } from '../state.js';
import type { Body } from '../views/body.js';
import { isCutAway } from '../views/sheet.js';
import { TRIANGLES } from '../views/surface.js';
import { type Glyph, glyphsOf, heightOf, PROFILES, type Shape } from './glyphs.js';
import type { Condition } from './setup.js';
import { normalAt, placeOfSite, type Site, sitesOn } from './sites.js';

const UP = new Vector3(0, 1, 0);
const SEGMENTS = 10;
/** In 2D, symbols float in front of the body. */
const FLOAT = 0.02;

/** Draws the supports and loads on a body. */
export class Symbols {
  private readonly group = new Group();
  private readonly marks: Marks[];

  constructor(conditions: readonly Condition[], body: Body) {
    this.marks = conditions.map((condition) => new Marks(condition, body, this.group));
    if (body.mesh.dimension === 2) this.group.position.z = FLOAT;
    body.scene.add(this.group);
  }

  /** With `faces`, it also colours all that each acts on, and shows what the body hides. Returns the symbols' ends. */
  draw(setting: Setting, { faces }: { faces: boolean }): Float32Array {
    this.group.visible = true;
    const glyphs = this.marks.flatMap((marks) => marks.draw(setting, faces));
    const ends = glyphs.flatMap(({ shape, start, axis, stretch = 1 }) => [
      ...start,
      ...start.clone().addScaledVector(axis, stretch * heightOf(shape)),
    ]);
    return Float32Array.from(ends);
  }

  hide(): void {
    this.group.visible = false;
  }
}

/** The symbols and the coloured faces of one condition. */
class Marks {
  private readonly sites: Site[];
  /** The nodes of the triangles on its facets in 3D, of the segments on its lines, and of its points. */
  private readonly triangles: number[] = [];
  private readonly segments: [number, number][] = [];
  private readonly points: number[] = [];
  private readonly patch = new Group();
  private readonly patchPlaces: BufferAttribute;
  private readonly materials: ShaderMaterial[];
  /** By shape: the symbols in sight, and those that the body hides. */
  private readonly instances = new Map<Shape, InstancedMesh[]>();

  constructor(
    private readonly condition: Condition,
    private readonly body: Body,
    private readonly parent: Group,
  ) {
    const { blocks, colour, key } = condition;
    const { paints } = body;
    this.sites = sitesOn(blocks, body.mesh.dimension, (node) => body.placeOf(node, { atRest: true }));
    for (const { type, connectivity } of key === 'body_force' ? [] : blocks) {
      const { nodeCount, dimension } = referenceElement(type);
      for (let at = 0; at < connectivity.length; at += nodeCount) {
        const nodes = connectivity.subarray(at, at + nodeCount);
        if (dimension === 2) this.triangles.push(...TRIANGLES[type]!.map((a) => nodes[a]));
        else if (dimension === 0) this.points.push(nodes[0]);
        else if (nodeCount === 2) this.segments.push([nodes[0], nodes[1]]);
        else this.segments.push([nodes[0], nodes[2]], [nodes[2], nodes[1]]);
      }
    }
    this.patchPlaces = new BufferAttribute(new Float32Array(3 * this.triangles.length), 3);
    const geometry = new BufferGeometry()
      .setAttribute('position', this.patchPlaces)
      .setAttribute('rest', this.patchPlaces);
    // Hatching goes over the faces in sight, and edges over both.
    [paints.coat(colour), paints.hidden(colour, { hatched: true })].forEach((material, i) =>
      this.patch.add(Object.assign(new Triangles(geometry, material), { frustumCulled: false, renderOrder: i - 2 })),
    );
    const uncut = paints.uncut();
    this.materials = [uncut.solid(colour), uncut.hidden(colour)];
    parent.add(this.patch);
  }

  draw(setting: Setting, faces: boolean): Glyph[] {
    const { body, condition } = this;
    const { dimension } = body.mesh;
    const moved = (node: number): Vector3 => body.placeOf(node);
    const atRest = (node: number): Vector3 => body.placeOf(node, { atRest: true });
    const isKept = (place: Vector3): boolean => !isCutAway(place, body.paints.plane);
    const sites = this.sites.filter((site) => isKept(placeOfSite(site, atRest)));
    const points = new Float64Array(dimension * sites.length).map((_, at) => {
      const { nodes, weights } = sites[Math.floor(at / dimension)];
      return nodes.reduce((sum, node, a) => sum + weights[a] * body.nodes[node * dimension + (at % dimension)], 0);
    });
    // Loads keep their direction as the body deforms.
    const stands = sites.map((site) => ({ place: placeOfSite(site, moved), normal: normalAt(site, atRest) }));
    const glyphs = sites.length > 0 ? glyphsOf(condition.key, condition.valuesAt(points, setting), stands) : [];
    const rods = (faces ? this.segments : [])
      .filter((ends) => ends.every((node) => isKept(atRest(node))))
      .map(([from, to]): Glyph => {
        const along = moved(to).sub(moved(from));
        return { shape: 'rod', start: moved(from), stretch: along.length(), axis: along.normalize() };
      });
    const balls = (faces ? this.points : [])
      .filter((node) => isKept(atRest(node)))
      .map((node): Glyph => ({ shape: 'ball', start: moved(node), axis: UP }));
    const all = [...glyphs, ...rods, ...balls];
    for (const shape of Object.keys(PROFILES) as Shape[])
      this.place(
        shape,
        all.filter((glyph) => glyph.shape === shape),
        faces && dimension === 3,
      );
    this.patch.visible = faces && this.triangles.length > 0;
    if (this.patch.visible) {
      this.triangles.forEach((node, v) => atRest(node).toArray(this.patchPlaces.array, 3 * v));
      this.patchPlaces.needsUpdate = true;
    }
    return glyphs;
  }

  private place(shape: Shape, glyphs: readonly Glyph[], showHidden: boolean): void {
    if (glyphs.length === 0 && !this.instances.has(shape)) return;
    const [inSight, hidden] = this.instancesOf(shape);
    const matrix = new Matrix4();
    const turn = new Quaternion();
    glyphs.forEach(({ start, axis, stretch = 1 }, i) => {
      const width = shape === 'arrow' ? Math.sqrt(stretch) : 1;
      inSight.setMatrixAt(
        i,
        matrix.compose(start, turn.setFromUnitVectors(UP, axis), new Vector3(width, stretch, width)),
      );
    });
    inSight.count = hidden.count = glyphs.length;
    inSight.instanceMatrix.needsUpdate = true;
    hidden.visible = showHidden;
  }

  private instancesOf(shape: Shape): InstancedMesh[] {
    if (!this.instances.has(shape)) {
      const capacity = 3 * this.sites.length + (shape === 'rod' ? this.segments.length : this.points.length);
      const geometry = new LatheGeometry(
        PROFILES[shape].map(([radius, height]) => new Vector2(radius, height)),
        SEGMENTS,
      );
      const pair = this.materials.map((material) => new InstancedMesh(geometry, material, capacity));
      for (const mesh of pair)
        this.parent.add(Object.assign(mesh, { frustumCulled: false, instanceMatrix: pair[0].instanceMatrix }));
      this.instances.set(shape, pair);
    }
    return this.instances.get(shape)!;
  }
}
