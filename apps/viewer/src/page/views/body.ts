import type { Mesh } from '@mor/mesh';
import type { SidedStress } from '@mor/surrogate/internal';
import { BufferGeometry, Group, LineSegments, type Ray, Scene, Vector3 } from 'three';
import { isFlat, type Range } from '../../chart/axis.js';
import type { Setup } from '../setup/setup.js';
import type { Cut } from '../state.js';
import { Paints } from './paints.js';
import { fansOf, interpolateOn, type Section, sectionOf, vertexCount } from './section.js';
import { type Hit, Sheet } from './sheet.js';
import { slotFinder, type Surface, surfaceOf } from './surface.js';

/** Moves a cut off the faces of cells, where rounding would decide what is drawn. */
const NUDGE = 1e-5;
/** The dash and the dot of an axis of revolution, and their period. */
const CHAIN = { marks: [0, 0.035, 0.043, 0.047], period: 0.055 };

/** The coloured, deformed surface of a mesh. The scene has its centre at 0 and a diagonal of 1, whatever the units. */
export class Body {
  readonly scene = new Scene();
  readonly edges = new Group();
  /** The outline of the undeformed mesh. */
  readonly ghost: LineSegments;
  readonly paints: Paints;
  /** The coordinates of the undeformed nodes. */
  nodes: Float64Array;
  private readonly surface: Surface;
  private readonly skin: Sheet;
  /** Fills the cut. */
  private readonly cap: Sheet;
  private cut: Cut | undefined;
  private section: Section | undefined;
  private readonly slotOf: (cell: number, node: number) => number;
  private readonly centre: number[];
  private readonly size: number;
  private motion: { components: readonly Float64Array[]; factor: number } = { components: [], factor: 0 };

  constructor(
    readonly mesh: Mesh,
    sided: SidedStress | undefined,
    setup: Setup | undefined,
  ) {
    const { nodes, triangles, cells, edges, outline } = (this.surface = surfaceOf(mesh, sided));
    const [low, high] = mesh.bounds();
    this.centre = low.map((x, k) => (x + high[k]) / 2);
    this.size = Math.hypot(...high.map((x, k) => x - low[k]));
    this.slotOf = slotFinder(sided);
    const paints = (this.paints = new Paints(mesh.dimension === 2));
    const skin = (this.skin = new Sheet(paints, setup));
    const cap = (this.cap = new Sheet(paints.uncut(), setup));
    cap.faces.visible = cap.edges.visible = false;
    skin.reshape(nodes.length, triangles, cells, edges);
    this.reshape((this.nodes = mesh.nodes));
    this.deform([], 0);

    this.ghost = new LineSegments(skin.geometry(outline, skin.rest), paints.lines('#8c919e', 0.6));
    // A flat body would show its ghost through itself.
    if (mesh.dimension === 2) this.ghost.position.z = -1e-3;
    const rim = new LineSegments(skin.geometry(outline), paints.lines('#4d4f5c', 0.9));
    this.ghost.frustumCulled = rim.frustumCulled = false;
    this.scene.add(skin.faces, cap.faces, this.ghost, this.edges.add(skin.edges, cap.edges), rim);
  }

  /** Three coordinates for each vertex of the surface, as last deformed. */
  get positions(): Float32Array {
    return this.skin.position.array as Float32Array;
  }

  /** Draws the axis of revolution, x = 0, as a chain line. */
  addAxis(): void {
    const [low, high] = this.mesh.bounds().map(([, y]) => this.toScene([0, y]));
    const points: Vector3[] = [];
    for (let y = low.y - CHAIN.period; y < high.y + CHAIN.period / 2; y += CHAIN.period)
      points.push(...CHAIN.marks.map((along) => new Vector3(low.x, y + along, -1e-3)));
    this.scene.add(new LineSegments(new BufferGeometry().setFromPoints(points), this.paints.lines('#8c919e', 1)));
  }

  /** Gives the undeformed nodes other coordinates. `cutAt` and `deform` must follow. */
  reshape(coordinates: Float64Array): void {
    const { rest } = this.skin;
    this.nodes = coordinates;
    this.surface.nodes.forEach((node, v) => {
      for (let k = 0; k < this.mesh.dimension; k++) rest.array[3 * v + k] = this.atRest(node, k);
    });
    rest.needsUpdate = true;
    this.cutAt(undefined);
  }

  /** Cuts the body open, or makes it whole. `deform` and a painting must follow. */
  cutAt(cut: Cut | undefined): void {
    if (cut === this.cut) return;
    const { cap, mesh } = this;
    const plane = this.paints.plane.set(0, 0, 0, -1);
    this.cut = cut;
    this.section = undefined;
    cap.faces.visible = cap.edges.visible = cut !== undefined;
    if (!cut) return;
    const { axis, fraction, flipped } = cut;
    const sign = flipped ? -1 : 1;
    const [low, high] = mesh
      .withNodes(this.nodes)
      .bounds()
      .map((corner) => corner[axis]);
    const level = low + fraction * (high - low) - sign * NUDGE * this.size;
    plane.setComponent(axis, sign).setW((-sign * (level - this.centre[axis])) / this.size);
    const section = (this.section = sectionOf(mesh, this.nodes, axis, level));
    const { triangles, cells } = fansOf(section);
    cap.reshape(vertexCount(section), triangles, cells, Uint32Array.from(section.from.keys()));
    for (let k = 0; k < 3; k++)
      interpolateOn(section, (node) => this.atRest(node, k), cap.rest.array as Float32Array, 3, k);
  }

  /** Moves each node by `warp` times its displacement, which has all its components or none. */
  deform(components: readonly Float64Array[], warp: number): void {
    const { positions, section, skin, cap } = this;
    const { nodes } = this.surface;
    const factor = warp / this.size;
    this.motion = { components, factor };
    positions.set(skin.rest.array);
    components.forEach((component, k) => {
      for (let v = 0; v < nodes.length; v++) positions[3 * v + k] += factor * component[nodes[v]];
    });
    skin.position.needsUpdate = true;
    if (!section) return;
    for (let k = 0; k < 3; k++)
      interpolateOn(section, (node) => this.moved(node, k), cap.position.array as Float32Array, 3, k);
    cap.position.needsUpdate = true;
  }

  /** Colours the body by the values at nodes, or in slots. */
  paint(values: Float64Array, scale: Range, colormap: string, { inSlots = false } = {}): void {
    const { section, skin, cap } = this;
    const nodes = inSlots ? this.surface.slots : this.surface.nodes;
    const levels = skin.level.array;
    const middle = (scale[0] + scale[1]) / 2;
    const slope = isFlat(scale) ? 0 : 1 / (scale[1] - scale[0]);
    for (let v = 0; v < nodes.length; v++) levels[v] = 0.5 + slope * (values[nodes[v]] - middle);
    skin.level.needsUpdate = true;
    if (section) {
      const levelAt = (node: number, cell: number): number =>
        0.5 + slope * (values[inSlots ? this.slotOf(cell, node) : node] - middle);
      interpolateOn(section, levelAt, cap.level.array as Float32Array);
      cap.level.needsUpdate = true;
    }
    this.paints.useColormap(colormap);
    for (const sheet of [skin, cap]) sheet.colourBy('field');
  }

  /** Colours each cell by its material. */
  paintMaterials(): void {
    for (const sheet of [this.skin, this.cap]) sheet.colourBy('materials');
  }

  /** Where a point of the mesh is in the scene. */
  toScene(point: readonly number[]): Vector3 {
    return new Vector3(...point.map((x, k) => (x - this.centre[k]) / this.size));
  }

  /** Where a node is in the scene, as last deformed or else at rest. */
  placeOf(node: number, { atRest = false } = {}): Vector3 {
    return new Vector3(...this.centre.map((_, k) => (atRest ? this.atRest(node, k) : this.moved(node, k))));
  }

  /**
   * The point of the undeformed mesh that a ray hits first. On the surface, the node nearest to it follows,
   * since the flat triangles of a curved face can stand clear of the mesh.
   */
  pick(ray: Ray): number[][] {
    const hit = this.firstHit(ray);
    if (!hit) return [];
    if (hit.isOnCut) return [this.centre.map((x, k) => x + this.size * hit.rest.getComponent(k))];
    const { nodes: x, mesh } = this;
    const { vertices, weights: w } = hit;
    const found = vertices.map((vertex) => this.surface.nodes[vertex]);
    const mix = (shares: number[]): number[] =>
      this.centre.map((_, k) => found.reduce((sum, node, a) => sum + shares[a] * x[node * mesh.dimension + k], 0));
    return [mix(w), mix(w.map((_, a) => Number(a === w.indexOf(Math.max(...w)))))];
  }

  /** Whether the body hides a point of the scene from a ray that is aimed at it. */
  hides(point: Vector3, ray: Ray): boolean {
    const clearance = 0.01;
    return (this.firstHit(ray)?.distance ?? Infinity) < point.distanceTo(ray.origin) - clearance;
  }

  private firstHit(ray: Ray): (Hit & { isOnCut: boolean }) | undefined {
    const onSkin = this.skin.firstHit(ray);
    const onCut = this.section && this.cap.firstHit(ray);
    if (onCut && onCut.distance < (onSkin?.distance ?? Infinity)) return { ...onCut, isOnCut: true };
    return onSkin && { ...onSkin, isOnCut: false };
  }

  private atRest(node: number, k: number): number {
    return (this.nodes[node * this.mesh.dimension + k] - this.centre[k]) / this.size;
  }

  private moved(node: number, k: number): number {
    const { components, factor } = this.motion;
    return this.atRest(node, k) + (k < components.length ? factor * components[k][node] : 0);
  }
}
