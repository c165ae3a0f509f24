import type { Location } from '@mor/surrogate/internal';
import type { Frame } from '../fields.js';
import type { State } from '../state.js';

/** A point of the undeformed mesh, and where it is in its cell. */
export interface Spot extends Location {
  readonly point: readonly number[];
}

/** The main picture. */
export interface View {
  readonly element: HTMLElement;
  /** Only a field has a frame. */
  draw(state: State, frame: Frame | undefined, probe: Spot | undefined): void;
  /** What it shows now, for a PNG. */
  picture(): Promise<HTMLCanvasElement>;
}

/** What a view tells the page. */
export interface ViewEvents {
  /** It must be drawn again. */
  readonly onChange: () => void;
  /** The user points at the first of these points that is in the mesh. */
  readonly onPick: (candidates: readonly number[][]) => void;
}

/** The value of a nodal field at a spot. */
export function valueAtSpot({ nodes, weights }: Spot, values: Float64Array): number {
  let sum = 0;
  for (let a = 0; a < nodes.length; a++) sum += weights[a] * values[nodes[a]];
  return sum;
}
