import type { Mesh } from '@mor/mesh';
import type { SurrogateOutput } from '@mor/surrogate';
import { isStress } from '@mor/surrogate/internal';
import { largestSize } from '../../checks/probes.js';
import type { FullProblem } from '../../problem.js';
import { extremes } from '../given-temperatures.js';
import { singularCorners } from './corners.js';
import type { Difference } from './differences.js';
import { cellsOf, loadedPointSupports } from './point-supports.js';
import { lastState, type SolutionPair } from './solutions.js';
import { distance, positionOf, surroundingsIn } from './surroundings.js';

/** How a quantity lies to the places where the solution is singular. */
export interface Nearness {
  /** On one, and not only in the cells at one. */
  readonly isOn: boolean;
  /** The singular vertices of the richer mesh among those that it is read from, and their share of those. */
  readonly vertices: readonly number[];
  readonly share: number;
}

/** A point within this share of its cell's size from a singular place is on it. */
const REACH = 0.05;
/** A stress that changes by less than this share is at a corner that the load leaves alone, as in a patch test. */
const DORMANT = 2e-3;
/** A support that sinks in by less than this share of a value would take more refinement to show than anyone does. */
const NEGLIGIBLE = 1e-3;

/** Vertices, or the ends of edges, of the richer mesh. */
type Places = readonly (readonly number[])[];

/** By name, the quantities that a singularity reaches. */
export function nearSingularities(
  problem: FullProblem,
  richer: FullProblem,
  pairs: readonly SolutionPair[],
  differences: ReadonlyMap<string, Difference>,
): Map<string, Nearness> {
  const mesh = richer.mesh!;
  const near = new Map<string, Nearness>();
  if (mesh.dimension === 1) return near;
  const { outputs = [] } = problem.data;
  // A load may vanish at the defaults, but hardly at a random sample too.
  const supports = loadedPointSupports(richer, [...new Set([pairs[0].richer, pairs.at(-1)!.richer])]);
  const indentation = Math.max(0, ...supports.map((support) => support.indentation));
  const [low, high] = extremes([lastState(pairs[0].richer)]);

  const readings = readingsOf(mesh, outputs);
  const isWanted = new Uint8Array(mesh.nodeCount);
  for (const { vertices } of readings.values()) for (const vertex of vertices) isWanted[vertex] = 1;
  const corners = readings.size > 0 ? singularCorners(richer, isWanted) : [];
  const places = [...corners, ...supports.flatMap((support) => support.places)];

  for (const [name, { values, changes }] of differences) {
    const output = outputs.find((each) => each.name === name);
    const reading = readings.get(name);
    const [size, change] = [largestSize(values), largestSize(changes)];
    if (reading) {
      const touched = places.filter((place) => place.some((vertex) => reading.vertices.has(vertex)));
      const vertices = [...new Set(touched.flat())].filter((vertex) => reading.vertices.has(vertex));
      const isOn = change > DORMANT * size && reading.isOn(touched);
      if (touched.length > 0) near.set(name, { isOn, vertices, share: vertices.length / reading.vertices.size });
    } else if (!(output && isStressOutput(output)) && indentation > NEGLIGIBLE * (high - low)) {
      if (name === 'energy' || change > indentation / 10) near.set(name, { isOn: true, vertices: [], share: 0 });
    }
  }
  return near;
}

/** Whether an output is a stress, which is a derivative of the solution and so feels every singularity. */
export function isStressOutput(output: SurrogateOutput): boolean {
  return !('weights' in output) && isStress('mean' in output ? output.mean : output.value);
}

/** Where a stress is read. */
interface Reading {
  readonly vertices: ReadonlySet<number>;
  isOn(places: Places): boolean;
}

/** Means over cells are left out: a singularity hardly slows them. */
function readingsOf(mesh: Mesh, outputs: readonly SurrogateOutput[]): Map<string, Reading> {
  const surroundings = surroundingsIn(mesh);
  const readings = new Map<string, Reading>();
  for (const output of outputs.filter(isStressOutput)) {
    if ('at' in output) {
      const { cell } = surroundings(output.at);
      const [nearest, ...others] = cell.map((vertex) => positionOf(mesh, vertex));
      const reach = REACH * Math.min(...others.map((other) => distance(nearest, other)));
      const isOn = (places: Places): boolean => places.some((place) => distanceTo(mesh, place, output.at) <= reach);
      readings.set(output.name, { vertices: new Set(cell), isOn });
    } else if ('mean' in output && output.group !== undefined) {
      const { blocks, dimension } = mesh.group(output.group, { dimension: output.dimension });
      if (dimension === mesh.dimension) continue;
      const cells = blocks.flatMap(cellsOf).map(({ vertices }) => vertices);
      // A mean converges unless a part of its group, with a measure of its own, lies in a singular place.
      const isOn = (places: Places): boolean =>
        cells.some((cell) => places.some((place) => cell.every((vertex) => place.includes(vertex))));
      readings.set(output.name, { vertices: new Set(cells.flat()), isOn });
    }
  }
  return readings;
}

/** The distance of a point from a vertex or an edge. That of a curved edge is taken from its chord, with some slack. */
function distanceTo(mesh: Mesh, place: readonly number[], point: readonly number[]): number {
  const [from, to = from] = place.map((vertex) => positionOf(mesh, vertex));
  const length = distance(from, to);
  const along = from.reduce((sum, x, k) => sum + (point[k] - x) * (to[k] - x), 0) / length ** 2 || 0;
  const share = Math.max(0, Math.min(1, along));
  const foot = from.map((x, k) => x + share * (to[k] - x));
  return distance(foot, point) - 0.2 * share * (1 - share) * length;
}
