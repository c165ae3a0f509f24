import { Box3, MOUSE, OrthographicCamera, Raycaster, type Ray, TOUCH, Vector2, Vector3 } from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';

/** Far enough that a strongly warped body stays in front of the camera. */
const DISTANCE = 20;
const ARROWS = new Map([
  ['ArrowLeft', [-1, 0]],
  ['ArrowRight', [1, 0]],
  ['ArrowUp', [0, -1]],
  ['ArrowDown', [0, 1]],
]);

/** The camera, and how mouse, touch and keys move it. In 3D a drag orbits, and in 2D it pans; Shift swaps the two. */
export class Navigation {
  readonly camera = new OrthographicCamera(-1, 1, 1, -1, 0, 2 * DISTANCE);
  private readonly controls: OrbitControls;
  private readonly direction: Vector3;
  /** What must be in sight, in the coordinates of a camera at the origin that looks in the first direction. */
  private readonly box = new Box3();

  constructor(
    canvas: HTMLCanvasElement,
    private readonly flat: boolean,
    onChange: () => void,
  ) {
    this.direction = flat ? new Vector3(0, 0, 1) : new Vector3(0.6, 0.5, 1).normalize();
    this.controls = new OrbitControls(this.camera, canvas);
    Object.assign(this.controls, { zoomToCursor: true, minZoom: 0.05, maxZoom: 2000 });
    if (flat) {
      this.controls.mouseButtons = { LEFT: MOUSE.PAN, MIDDLE: MOUSE.DOLLY, RIGHT: MOUSE.ROTATE };
      this.controls.touches = { ONE: TOUCH.PAN, TWO: TOUCH.DOLLY_PAN };
    }
    this.controls.addEventListener('change', onChange);
    canvas.addEventListener('keydown', (event) => {
      if (!event.ctrlKey && !event.metaKey && !event.altKey && this.press(event)) event.preventDefault();
    });
  }

  /** Widens the first view to hold some points, of three coordinates each. */
  include(positions: Float32Array): void {
    const turn = this.aim(new OrthographicCamera(), new Vector3()).quaternion.invert();
    const point = new Vector3();
    for (let at = 0; at < positions.length; at += 3) {
      this.box.expandByPoint(point.fromArray(positions, at).applyQuaternion(turn));
    }
  }

  /** Puts a camera at the first view, for a picture of some width over height. Returns what it looks at. */
  home(camera: OrthographicCamera, aspect: number): Vector3 {
    const target = this.box.getCenter(new Vector3()).applyQuaternion(this.aim(camera, new Vector3()).quaternion);
    this.aim(camera, target).zoom = 1;
    this.fit(camera, aspect);
    return target;
  }

  /** The width over the height of what must be in sight. */
  aspect(): number {
    const { x, y } = this.box.getSize(new Vector3());
    return x / y;
  }

  /** Goes back to the first view. */
  reset(): void {
    const { camera, controls } = this;
    controls.target.copy(this.home(camera, camera.right / camera.top));
    controls.update();
  }

  /** Adapts a camera to the shape of its picture. */
  fit(camera: OrthographicCamera, aspect: number): void {
    const { x, y } = this.box.getSize(new Vector3());
    const top = 0.57 * Math.max(y, x / aspect);
    Object.assign(camera, { top, bottom: -top, right: top * aspect, left: -top * aspect, near: 0, far: 2 * DISTANCE });
    camera.updateProjectionMatrix();
  }

  /** The ray through a point of the picture, whose coordinates run from -1 to 1. */
  ray(x: number, y: number): Ray {
    const caster = new Raycaster();
    caster.setFromCamera(new Vector2(x, y), this.camera);
    return caster.ray;
  }

  private aim(camera: OrthographicCamera, target: Vector3): OrthographicCamera {
    camera.position.copy(target).addScaledVector(this.direction, DISTANCE);
    camera.lookAt(target);
    return camera;
  }

  /** Acts on a key, if it is one of ours. */
  private press({ key, shiftKey }: KeyboardEvent): boolean {
    const { controls } = this;
    const [x, y] = ARROWS.get(key) ?? [0, 0];
    if (key === '+' || key === '=') controls.dollyIn(0.8);
    else if (key === '-') controls.dollyOut(0.8);
    else if (x === 0 && y === 0) return false;
    else if (shiftKey !== this.flat) controls.pan(20 * x, 20 * y);
    else {
      controls.rotateLeft((x * Math.PI) / 24);
      controls.rotateUp((y * Math.PI) / 24);
    }
    return true;
  }
}
