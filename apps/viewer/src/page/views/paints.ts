import {
  CanvasTexture,
  DoubleSide,
  GreaterDepth,
  LinearFilter,
  ShaderMaterial,
  type ShaderMaterialParameters,
  Vector3,
  Vector4,
} from 'three';
import { colourStrip } from '../colormaps.js';

const VERTEX_SHADER = `
  attribute float level;
  attribute vec3 rest;
  uniform vec4 plane;
  varying float vLevel;
  varying float vHeight;
  varying vec3 vView;
  void main() {
    vec4 point = vec4(position, 1.0);
    #ifdef USE_INSTANCING
      point = instanceMatrix * point;
    #endif
    vLevel = level;
    vHeight = dot(plane, vec4(rest, 1.0));
    vView = (modelViewMatrix * point).xyz;
    gl_Position = projectionMatrix * vec4(vView, 1.0);
  }`;

const fragmentShader = (colour: string): string => `
  uniform sampler2D colours;
  uniform vec3 tint;
  uniform float alpha;
  uniform float shading;
  varying float vLevel;
  varying float vHeight;
  varying vec3 vView;
  // The level is interpolated and then looked up, so that every colour inside a cell is on the colour bar.
  vec3 mapped() {
    return texture2D(colours, vec2(vLevel, 0.5)).rgb;
  }
  vec3 lit(vec3 colour) {
    vec3 normal = normalize(cross(dFdx(vView), dFdy(vView)));
    return colour * (1.0 + shading * (abs(dot(normal, normalize(vec3(-0.25, 0.55, 0.8)))) - 0.85));
  }
  // Edges are stronger on dark colours, and light on those that are nearly black.
  vec4 edge() {
    float brightness = dot(mapped(), vec3(0.3, 0.59, 0.11));
    return vec4(vec3(0.3 - 0.3 * smoothstep(0.04, 0.11, brightness)), alpha * (2.4 - 1.4 * smoothstep(0.1, 0.5, brightness)));
  }
  void main() {
    gl_FragColor = ${colour};
    if (vHeight > 0.0) discard;
  }`;

const SEE_THROUGH = { transparent: true, depthWrite: false, forceSinglePass: true };
/** Keeps lines in front of the faces that they lie on. */
const FACES = { side: DoubleSide, polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 2 };

/** Makes the materials of one scene. They share a colour map and a cutting plane. */
export class Paints {
  /** What has `plane · (rest, 1) > 0` is cut away. */
  readonly plane: Vector4;
  private readonly colours: CanvasTexture;
  private colormap = 'viridis';

  constructor(
    private readonly flat: boolean,
    colours?: CanvasTexture,
  ) {
    this.plane = new Vector4(0, 0, 0, -1);
    this.colours = colours ?? new CanvasTexture(colourStrip(this.colormap));
    Object.assign(this.colours, { generateMipmaps: false, minFilter: LinearFilter });
  }

  /** The same colour map, for what the plane does not cut. */
  uncut(): Paints {
    return new Paints(this.flat, this.colours);
  }

  useColormap(colormap: string): void {
    if (colormap === this.colormap) return;
    this.colormap = colormap;
    this.colours.image = colourStrip(colormap);
    this.colours.needsUpdate = true;
  }

  /** Faces in the colours of their levels. */
  field(): ShaderMaterial {
    return this.make('vec4(lit(mapped()), 1.0)', FACES);
  }

  /** Lines on those faces. */
  edges(): ShaderMaterial {
    return this.make('edge()', SEE_THROUGH, '#000000', 0.25);
  }

  /** Faces in one colour, such as `#ff8000`. */
  solid(tint: string): ShaderMaterial {
    return this.make('vec4(lit(tint), 1.0)', FACES, tint);
  }

  /** Covers faces of the body, in a colour that is pale enough for symbols to stand out on it. */
  coat(tint: string): ShaderMaterial {
    const onTop = { ...FACES, ...SEE_THROUGH, polygonOffsetFactor: 0.5, polygonOffsetUnits: 1 };
    return this.make('vec4(lit(mix(tint, vec3(1.0), 0.42)), 1.0)', onTop, tint);
  }

  /** Faces that show only where something hides them: faintly, or `hatched`. */
  hidden(tint: string, { hatched = false } = {}): ShaderMaterial {
    const behind = {
      ...FACES,
      ...SEE_THROUGH,
      depthFunc: GreaterDepth,
      polygonOffsetFactor: -1,
      polygonOffsetUnits: -2,
    };
    const alpha = hatched ? '0.7 * step(mod(gl_FragCoord.x + gl_FragCoord.y, 8.0), 2.5)' : '0.3';
    return this.make(`vec4(tint, ${alpha})`, behind, tint);
  }

  lines(tint: string, alpha: number): ShaderMaterial {
    return this.make('vec4(tint, alpha)', SEE_THROUGH, tint, alpha);
  }

  private make(colour: string, options: ShaderMaterialParameters, tint = '#000000', alpha = 1): ShaderMaterial {
    const channels = [1, 3, 5].map((at) => parseInt(tint.slice(at, at + 2), 16) / 255);
    const uniforms = {
      colours: { value: this.colours },
      plane: { value: this.plane },
      tint: { value: new Vector3(...channels) },
      alpha: { value: alpha },
      shading: { value: this.flat ? 0 : 0.45 },
    };
    return new ShaderMaterial({
      vertexShader: VERTEX_SHADER,
      fragmentShader: fragmentShader(colour),
      uniforms,
      ...options,
    });
  }
}
