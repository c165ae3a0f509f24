import type { Mesh } from '@mor/mesh';
import type { SidedStress } from '@mor/surrogate/internal';
import {
  BufferAttribute,
  BufferGeometry,
  CanvasTexture,
  DoubleSide,
  DynamicDrawUsage,
  LinearFilter,
  LineSegments,
  Mesh as Triangles,
  type Ray,
  Scene,
  ShaderMaterial,
  Triangle,
  Vector3,
} from 'three';
import { isFlat, type Range } from '../../chart/axis.js';
import { colourStrip } from '../colormaps.js';
import { type Surface, surfaceOf } from './surface.js';

const VERTEX_SHADER = `
  attribute float level;
  varying float vLevel;
  varying vec3 vView;
  void main() {
    vLevel = level;
    vView = (modelViewMatrix * vec4(position, 1.0)).xyz;
    gl_Position = projectionMatrix * vec4(vView, 1.0);
  }`;

// The level is interpolated and then looked up, so that every colour inside a cell is on the colour bar.
const FILL_SHADER = `
  uniform sampler2D colours;
  uniform float shading;
  varying float vLevel;
  varying vec3 vView;
  void main() {
    vec3 normal = normalize(cross(dFdx(vView), dFdy(vView)));
    float light = abs(dot(normal, normalize(vec3(-0.25, 0.55, 0.8))));
    gl_FragColor = vec4(texture2D(colours, vec2(vLevel, 0.5)).rgb * (1.0 + shading * (light - 0.85)), 1.0);
  }`;

// Edges are stronger on dark colours, and light on those that are nearly black.
const EDGE_SHADER = `
  uniform sampler2D colours;
  uniform float alpha;
  varying float vLevel;
  void main() {
    float brightness = dot(texture2D(colours, vec2(vLevel, 0.5)).rgb, vec3(0.3, 0.59, 0.11));
    gl_FragColor = vec4(vec3(0.3 - 0.3 * smoothstep(0.04, 0.11, brightness)), alpha * (2.4 - 1.4 * smoothstep(0.1, 0.5, brightness)));
  }`;

const GHOST_SHADER = 'uniform float alpha; void main() { gl_FragColor = vec4(0.55, 0.57, 0.62, alpha); }';
const RIM_SHADER = 'uniform float alpha; void main() { gl_FragColor = vec4(0.3, 0.31, 0.36, alpha); }';

/** The coloured, deformed surface of a mesh. The scene has its centre at 0 and a diagonal of 1, whatever the units. */
export class Body {
  readonly scene = new Scene();
  readonly edges: LineSegments;
  /** The outline of the undeformed mesh. */
  readonly ghost: LineSegments;
  /** Three coordinates for each vertex, as last painted. */
  readonly positions: Float32Array;
  private readonly surface: Surface;
  private readonly rest: Float32Array;
  private readonly centre: number[];
  private readonly size: number;
  private readonly position: BufferAttribute;
  private readonly level: BufferAttribute;
  private readonly colours = new CanvasTexture(colourStrip('viridis'));
  private colormap = 'viridis';

  constructor(
    private readonly mesh: Mesh,
    sided: SidedStress | undefined,
  ) {
    const { dimension } = mesh;
    const { nodes, triangles, edges, outline } = (this.surface = surfaceOf(mesh, sided));
    const [low, high] = mesh.bounds();
    this.centre = low.map((x, k) => (x + high[k]) / 2);
    this.size = Math.hypot(...high.map((x, k) => x - low[k]));
    this.rest = new Float32Array(3 * nodes.length);
    nodes.forEach((node, v) => {
      for (let k = 0; k < dimension; k++)
        this.rest[3 * v + k] = (mesh.nodes[node * dimension + k] - this.centre[k]) / this.size;
    });
    this.positions = this.rest.slice();
    this.position = new BufferAttribute(this.positions, 3).setUsage(DynamicDrawUsage);
    this.level = new BufferAttribute(new Float32Array(nodes.length), 1).setUsage(DynamicDrawUsage);
    Object.assign(this.colours, { generateMipmaps: false, minFilter: LinearFilter });

    const geometry = (indices: Uint32Array, position = this.position): BufferGeometry =>
      new BufferGeometry()
        .setIndex(new BufferAttribute(indices, 1))
        .setAttribute('position', position)
        .setAttribute('level', this.level);
    const fill = new ShaderMaterial({
      vertexShader: VERTEX_SHADER,
      fragmentShader: FILL_SHADER,
      uniforms: { colours: { value: this.colours }, shading: { value: dimension === 3 ? 0.45 : 0 } },
      side: DoubleSide,
      // Keeps the lines in front of the faces that they lie on.
      polygonOffset: true,
      polygonOffsetFactor: 1,
      polygonOffsetUnits: 2,
    });
    const lines = (fragmentShader: string, alpha: number): ShaderMaterial =>
      new ShaderMaterial({
        vertexShader: VERTEX_SHADER,
        fragmentShader,
        uniforms: { colours: { value: this.colours }, alpha: { value: alpha } },
        transparent: true,
        depthWrite: false,
      });
    this.edges = new LineSegments(geometry(edges), lines(EDGE_SHADER, 0.25));
    this.ghost = new LineSegments(geometry(outline, new BufferAttribute(this.rest, 3)), lines(GHOST_SHADER, 0.6));
    // A flat body would show its ghost through itself.
    if (dimension === 2) this.ghost.position.z = -1e-3;
    const rim = new LineSegments(geometry(outline), lines(RIM_SHADER, 0.9));
    for (const part of [new Triangles(geometry(triangles), fill), this.ghost, this.edges, rim]) {
      part.frustumCulled = false;
      this.scene.add(part);
    }
  }

  /** Moves each node by `warp` times its displacement. */
  deform(components: readonly Float64Array[], warp: number): void {
    const { positions, rest } = this;
    const { nodes } = this.surface;
    const factor = warp / this.size;
    components.forEach((component, k) => {
      for (let v = 0; v < nodes.length; v++) positions[3 * v + k] = rest[3 * v + k] + factor * component[nodes[v]];
    });
    this.position.needsUpdate = true;
  }

  /** Colours the surface by the values at nodes, or in slots. */
  paint(values: Float64Array, scale: Range, colormap: string, { inSlots = false } = {}): void {
    const nodes = inSlots ? this.surface.slots : this.surface.nodes;
    const levels = this.level.array;
    const middle = (scale[0] + scale[1]) / 2;
    const slope = isFlat(scale) ? 0 : 1 / (scale[1] - scale[0]);
    for (let v = 0; v < nodes.length; v++) levels[v] = 0.5 + slope * (values[nodes[v]] - middle);
    this.level.needsUpdate = true;
    if (colormap === this.colormap) return;
    this.colormap = colormap;
    this.colours.image = colourStrip(colormap);
    this.colours.needsUpdate = true;
  }

  /** Where a point of the mesh is in the scene. */
  toScene(point: readonly number[]): Vector3 {
    return new Vector3(...point.map((x, k) => (x - this.centre[k]) / this.size));
  }

  /**
   * The point of the undeformed mesh that a ray hits first, and then the node nearest to it,
   * since the flat triangles of a curved face can stand clear of the mesh.
   */
  pick(ray: Ray): number[][] {
    const hit = this.firstHit(ray);
    if (!hit) return [];
    const { dimension, nodes: x } = this.mesh;
    const { nodes: found, weights: w } = hit;
    const mix = (shares: number[]): number[] =>
      this.centre.map((_, k) => found.reduce((sum, node, a) => sum + shares[a] * x[node * dimension + k], 0));
    return [mix(w), mix(w.map((_, a) => Number(a === w.indexOf(Math.max(...w)))))];
  }

  /** Whether the body hides a point of the scene from a ray that is aimed at it. */
  hides(point: Vector3, ray: Ray): boolean {
    const clearance = 0.01;
    return (this.firstHit(ray)?.distance ?? Infinity) < point.distanceTo(ray.origin) - clearance;
  }

  private firstHit(ray: Ray): { distance: number; nodes: number[]; weights: number[] } | undefined {
    const { nodes, triangles } = this.surface;
    const [triangle, point] = [new Triangle(), new Vector3()];
    let first: ReturnType<Body['firstHit']>;
    for (let at = 0; at < triangles.length; at += 3) {
      triangle.setFromAttributeAndIndices(this.position, triangles[at], triangles[at + 1], triangles[at + 2]);
      if (!ray.intersectTriangle(triangle.a, triangle.b, triangle.c, false, point)) continue;
      const distance = point.distanceTo(ray.origin);
      const weights = triangle.getBarycoord(point, new Vector3())?.toArray();
      if (!weights || (first && distance >= first.distance)) continue;
      first = { distance, weights, nodes: [0, 1, 2].map((a) => nodes[triangles[at + a]]) };
    }
    return first;
  }
}
