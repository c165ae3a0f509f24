import type { Mesh } from '@mor/mesh';
import { OrthographicCamera, type Vector3, WebGLRenderer } from 'three';
import { rangeOf } from '../../chart/axis.js';
import { element } from '../dom.js';
import type { Fields, Frame } from '../fields.js';
import type { Setup } from '../setup/setup.js';
import { Symbols } from '../setup/symbols.js';
import type { Setting, State } from '../state.js';
import { Body } from './body.js';
import { Navigation } from './navigation.js';
import { drawTriad } from './triad.js';
import { type Spot, valueAtSpot, type View, type ViewEvents } from './view.js';

/** A press that moves further, in pixels, is a drag and not a click. */
const CLICK_SLACK = 5;
const REST_MILLISECONDS = 80;

/** A 2D or 3D mesh, deformed and coloured by a frame. Without one, it shows its materials. */
export class MeshView implements View {
  readonly element: HTMLElement;
  private readonly canvas: HTMLCanvasElement;
  private readonly renderer: WebGLRenderer;
  private readonly body: Body;
  private readonly symbols: Symbols | undefined;
  private readonly navigation: Navigation;
  private readonly marker = element('div', { class: 'marker', hidden: '' });
  private readonly triad = element('div', { class: 'triad', 'aria-hidden': 'true' });
  private probe: Vector3 | undefined;
  private size = { width: 1, height: 1 };
  private pending = false;
  private occlusionCheck: number | undefined;

  /** Returns nothing if the browser has no WebGL 2. */
  static create(mesh: Mesh, fields: Fields, setup: Setup | undefined, events: ViewEvents): MeshView | undefined {
    const context = element('canvas').getContext('webgl2', { antialias: true, alpha: true });
    return context ? new MeshView(mesh, fields, setup, context, events) : undefined;
  }

  private constructor(
    private readonly mesh: Mesh,
    private readonly fields: Fields,
    setup: Setup | undefined,
    context: WebGL2RenderingContext,
    { onChange, onPick }: ViewEvents,
  ) {
    const canvas = (this.canvas = context.canvas as HTMLCanvasElement);
    const { sided, model } = fields;
    const flat = mesh.dimension === 2;
    const [move, other] = flat ? ['pan', 'orbit'] : ['orbit', 'pan'];
    const keys = `Arrows ${move} · Shift + arrows ${other} · + − zoom · 0 resets · Enter probes the centre`;
    Object.assign(canvas, { tabIndex: 0, role: 'application', ariaLabel: `The model. ${keys}` });
    this.element = element(
      'div',
      { class: 'mesh-view' },
      canvas,
      this.marker,
      this.triad,
      element('div', { class: 'crosshair' }),
      element('p', { class: 'hint pointer' }, `Drag to ${move} · scroll to zoom · click to probe`),
      element('p', { class: 'hint keys', 'aria-hidden': 'true' }, keys),
    );
    this.renderer = new WebGLRenderer({ canvas, context, alpha: true });
    this.renderer.setClearAlpha(0);
    this.body = new Body(mesh, sided, setup);
    if (model.data.physics?.plane === 'axisymmetric') this.body.addAxis();
    this.symbols = setup && new Symbols(setup.conditions, this.body);
    this.navigation = new Navigation(canvas, flat, () => this.renderSoon());
    this.navigation.include(this.body.positions);
    new ResizeObserver(([{ contentRect }]) => {
      // A hidden view keeps its size.
      if (contentRect.width === 0) return;
      this.size = { width: contentRect.width, height: Math.max(1, contentRect.height) };
      this.resize();
    }).observe(this.element);
    canvas.addEventListener('webglcontextrestored', onChange);
    this.listenForPicks(onPick);
  }

  /** Makes the first view hold the mesh in its shape at a setting, and under a displacement, too. */
  include(setting: Setting, components: readonly Float64Array[], warp: number): void {
    this.reshape(setting);
    this.body.deform(components, warp);
    this.navigation.include(this.body.positions);
  }

  /** Makes the first view hold the supports and loads too. */
  includeSymbols(setting: Setting): void {
    this.reshape(setting);
    this.body.deform([], 0);
    if (this.symbols) this.navigation.include(this.symbols.draw(setting, { faces: false }));
  }

  /** Goes back to the first view. */
  reset(): void {
    this.navigation.reset();
    this.renderSoon();
  }

  draw(state: State, frame: Frame | undefined, probe: Spot | undefined): void {
    const { body, symbols } = this;
    const components = frame?.components.length === this.mesh.dimension ? frame.components : [];
    const warp = components.length > 0 ? state.warp : 0;
    this.reshape(state.setting);
    body.cutAt(state.cut);
    body.deform(components, warp);
    if (frame) body.paint(frame.values, frame.scale, state.colormap, { inSlots: frame.sided !== undefined });
    else body.paintMaterials();
    body.edges.visible = state.edges;
    body.ghost.visible = warp !== 0;
    if (frame && !state.symbols) symbols?.hide();
    else symbols?.draw(state.setting, { faces: !frame });
    this.probe =
      probe && body.toScene(probe.point.map((x, k) => x + (warp && warp * valueAtSpot(probe, components[k]))));
    this.render();
  }

  picture(): Promise<HTMLCanvasElement> {
    return Promise.resolve(this.capture(this.navigation.camera, 2 * this.size.width, 2 * this.size.height));
  }

  /** A small picture of nodal values on the undeformed mesh. The view must be drawn again afterwards. */
  thumbnail(values: Float64Array, colormap: string): HTMLCanvasElement {
    const { body } = this;
    const [width, height] = [480, Math.round(480 / Math.min(3, Math.max(1.2, this.navigation.aspect())))];
    const camera = new OrthographicCamera();
    this.navigation.home(camera, width / height);
    body.cutAt(undefined);
    body.deform([], 0);
    this.symbols?.hide();
    body.paint(values, rangeOf([values]), colormap);
    body.edges.visible = body.ghost.visible = false;
    return this.capture(camera, width, height);
  }

  private reshape(setting: Setting): void {
    const nodes = this.fields.nodesAt(setting);
    if (nodes && nodes !== this.body.nodes) this.body.reshape(nodes);
  }

  private capture(camera: OrthographicCamera, width: number, height: number): HTMLCanvasElement {
    const { renderer, canvas } = this;
    renderer.setDrawingBufferSize(width, height, 1);
    renderer.render(this.body.scene, camera);
    // WebGL keeps a picture only until the browser has shown it.
    const copy = element('canvas', { width: canvas.width, height: canvas.height });
    copy.getContext('2d')!.drawImage(canvas, 0, 0);
    this.resize();
    return copy;
  }

  private resize(): void {
    const { width, height } = this.size;
    this.renderer.setDrawingBufferSize(width, height, Math.min(2, devicePixelRatio));
    this.navigation.fit(this.navigation.camera, width / height);
    this.renderSoon();
  }

  private renderSoon(): void {
    if (!this.pending) requestAnimationFrame(() => this.pending && this.render());
    this.pending = true;
  }

  private render(): void {
    const { camera } = this.navigation;
    this.pending = false;
    this.renderer.render(this.body.scene, camera);
    this.triad.innerHTML = drawTriad(camera, this.mesh.dimension);
    const at = this.probe?.clone().project(camera);
    this.marker.hidden = !at;
    clearTimeout(this.occlusionCheck);
    if (!at) return;
    Object.assign(this.marker.style, { left: `${50 + 50 * at.x}%`, top: `${50 - 50 * at.y}%` });
    if (this.mesh.dimension === 2) return;
    // This looks at every triangle, so it waits until the picture is at rest.
    this.occlusionCheck = window.setTimeout(() => {
      this.marker.classList.toggle('behind', this.body.hides(this.probe!, this.navigation.ray(at.x, at.y)));
    }, REST_MILLISECONDS);
  }

  private listenForPicks(onPick: ViewEvents['onPick']): void {
    const { canvas } = this;
    const pick = (x: number, y: number): void => onPick(this.body.pick(this.navigation.ray(x, y)));
    let pressed = [0, 0];
    canvas.addEventListener('pointerdown', ({ clientX, clientY }) => (pressed = [clientX, clientY]));
    canvas.addEventListener('click', ({ clientX, clientY }) => {
      if (Math.hypot(clientX - pressed[0], clientY - pressed[1]) > CLICK_SLACK) return;
      const { left, top, width, height } = canvas.getBoundingClientRect();
      pick((2 * (clientX - left)) / width - 1, 1 - (2 * (clientY - top)) / height);
    });
    canvas.addEventListener('keydown', ({ key, ctrlKey, metaKey }) => {
      if (key === 'Enter') pick(0, 0);
      else if (key === '0' && !ctrlKey && !metaKey) this.reset();
    });
  }
}
