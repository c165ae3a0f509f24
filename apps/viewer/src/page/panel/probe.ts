import { type Mesh, PointLocator } from '@mor/mesh';
import { isNorm } from '@mor/surrogate/internal';
import { button, element, section } from '../dom.js';
import { fieldLabel, type Fields, fieldUnit, type Frame } from '../fields.js';
import { type Spot, valueAtSpot } from '../views/view.js';
import { Readout } from './readout.js';

/** Reads the solution at one point of the undeformed mesh. It starts where the field is largest in size. */
export class Probe {
  readonly element: HTMLElement;
  private readonly boxes: HTMLInputElement[];
  private readonly fault = element('p', { class: 'fault', role: 'alert' });
  private readonly readout = new Readout();
  /** Where the nodes are now, and a search among them once one is needed. */
  private shape: { nodes: Float64Array; locator?: PointLocator };
  /** The last digit of the coordinates that it finds by itself. */
  private readonly step: number;
  /** The point behind the boxes, with all its digits. */
  private point: number[] = [];
  private spot: Spot | undefined;
  /** Gives the value to go to in the next frame. */
  private seek: ((low: number, high: number) => number) | undefined = (low, high) => (-low > high ? low : high);

  constructor(
    private readonly mesh: Mesh,
    private readonly fields: Fields,
    private readonly onChange: () => void,
  ) {
    this.shape = { nodes: mesh.nodes };
    const [low, high] = mesh.bounds();
    this.step = 10 ** Math.floor(Math.log10(Math.hypot(...high.map((x, k) => x - low[k]))) - 3.5);
    const axes = ['x', 'y', 'z'].slice(0, mesh.dimension);
    this.boxes = axes.map((axis) => element('input', { type: 'number', step: 'any', 'aria-label': `Probe ${axis}` }));
    this.boxes.forEach((box, k) => box.addEventListener('change', () => this.readBox(k)));
    const jump = (text: string, seek: (low: number, high: number) => number): HTMLElement =>
      button(text, () => {
        this.seek = seek;
        onChange();
      });
    const labelled = this.boxes.map((box, k) => element('label', {}, element('span', {}, axes[k]), box));
    this.element = section(
      'Probe',
      [jump('At min', Math.min), jump('At max', Math.max)],
      element('div', { class: 'point' }, ...labelled),
      this.fault,
      this.readout.element,
    );
  }

  /** Goes to the first of some points that is in the mesh, in few digits if that stays inside. */
  pick(candidates: readonly number[][]): void {
    const points = candidates.flatMap((point) => [point.map((x) => this.short(x)), point]);
    const spot = points.map((point) => this.locate(point)).find(Boolean);
    if (!spot) return;
    this.moveTo(spot);
    this.onChange();
  }

  /** Shows the values of a frame, or none, and says where the probe is. */
  show(frame: Frame | undefined): Spot | undefined {
    const { fields } = this;
    if (frame?.nodes && frame.nodes !== this.shape.nodes) this.follow(frame.nodes);
    if (frame && this.seek) {
      this.moveTo(this.spotOf(frame, frame.values.indexOf(this.seek(...frame.range))));
      this.seek = undefined;
    }
    const { spot } = this;
    if (!frame || !spot) {
      this.readout.show([]);
      return undefined;
    }
    const components = frame.components.map((component) => valueAtSpot(spot, component));
    const values = new Map<Frame['name'], number>(fields.componentNames.map((name, k) => [name, components[k]]));
    if (components.length > 1) values.set('u', Math.hypot(...components));
    if (!values.has(frame.name) && !(frame.name === 'u' && values.size > 0)) {
      const value = frame.at(spot);
      // Quadratic interpolation of a norm can dip below zero.
      values.set(frame.name, frame.name !== 'mesh_error' && isNorm(frame.name) ? Math.max(0, value) : value);
    }
    const { model } = fields;
    this.readout.show(
      [...values].map(([name, value]) => {
        const unit = name === 'mesh_error' ? '%' : fieldUnit(model, name);
        return { name, label: fieldLabel(model, name), value, unit };
      }),
    );
    return spot;
  }

  /** The probe stays with its point of the body as the shape changes. */
  private follow(nodes: Float64Array): void {
    const { spot, mesh } = this;
    this.shape = { nodes };
    if (!spot) return;
    const coordinate = (k: number): number =>
      spot.weights.reduce((sum, weight, a) => sum + weight * nodes[spot.nodes[a] * mesh.dimension + k], 0);
    this.moveTo({ ...spot, point: spot.point.map((_, k) => coordinate(k)) });
  }

  /** Where a frame has one of its values. */
  private spotOf({ sided }: Frame, index: number): Spot {
    const { dimension } = this.mesh;
    const x = this.shape.nodes;
    const node = sided?.nodes[index] ?? index;
    const point = Array.from(x.subarray(node * dimension, (node + 1) * dimension));
    const side = sided?.locationOf(index);
    if (sided && side)
      return { ...side, point: [...sided.table.place(side.cell, side.weights, new Float64Array(dimension))] };
    // Only a stress that jumps needs the cell, and the search for it is slow the first time.
    const found = this.fields.sided && this.locate(point);
    return found ?? { point, cell: 0, nodes: Int32Array.of(node), weights: Float64Array.of(1) };
  }

  private moveTo(spot: Spot): void {
    this.spot = spot;
    this.boxes.forEach((box, k) => (box.value = String(this.short(spot.point[k]))));
    this.point = [...spot.point];
    this.fault.textContent = '';
  }

  private short(x: number): number {
    return Number((Math.round(x / this.step) * this.step).toPrecision(14));
  }

  private readBox(changed: number): void {
    const point = this.boxes.map((box, k) => (k === changed ? undefined : this.point.at(k)) ?? box.valueAsNumber);
    this.point = point;
    const complete = point.every(Number.isFinite);
    this.spot = complete ? this.locate(point) : undefined;
    const fault = complete
      ? `The point (${this.boxes.map((box) => box.value).join(', ')}) is outside the mesh.`
      : 'Enter a number in each box.';
    this.fault.textContent = this.spot ? '' : fault;
    this.onChange();
  }

  private locate(point: number[]): Spot | undefined {
    const { mesh, shape } = this;
    shape.locator ??= new PointLocator(shape.nodes === mesh.nodes ? mesh : mesh.withNodes(shape.nodes));
    const found = shape.locator.locateNear(Float64Array.from(point));
    return found && { ...found, point };
  }
}
