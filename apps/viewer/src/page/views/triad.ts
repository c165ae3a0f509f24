import { type Camera, Vector3 } from 'three';

const COLOURS = ['#e0564f', '#2fa36b', '#3d86e8'];

/** SVG that shows where the coordinate axes point, as a camera sees them. */
export function drawTriad(camera: Camera, dimension: number): string {
  const turn = camera.quaternion.clone().invert();
  const axes = COLOURS.slice(0, dimension).map((colour, k) => {
    const { x, y } = new Vector3().setComponent(k, 1).applyQuaternion(turn);
    const line = `<path d="M0 0L${22 * x} ${-22 * y}" stroke="${colour}"/>`;
    return `${line}<text x="${31 * x}" y="${4 - 31 * y}" fill="${colour}">${'xyz'[k]}</text>`;
  });
  return `<svg viewBox="-40 -40 80 80">${axes.join('')}</svg>`;
}
