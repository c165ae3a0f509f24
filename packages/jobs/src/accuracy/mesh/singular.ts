import type { Mesh } from '@mor/mesh';
import type { SurrogateOutput } from '@mor/surrogate';
import { fieldOf, isExtreme, isNorm, isStress, residualOf } from '@mor/surrogate/internal';
import { largestSize } from '../../checks/probes.js';
import { heatHalf, heatPairs } from '../../physics/heat-half.js';
import type { FullProblem } from '../../problem.js';
import { Formulas } from '../formulas.js';
import { extremes } from '../given-temperatures.js';
import { extremeNodes, gainOf, type NodalState, plainOutputs } from '../plain-output.js';
import { indexOfLargest, ZeroOutputs } from '../zero-outputs.js';
import { singularCorners } from './corners.js';
import type { Difference } from './differences.js';
import { cellsOf, loadedPointSupports } from './point-supports.js';
import { imposedJumps, loadedPoints } from './singular-data.js';
import { lastState, type SolutionPair } from './solutions.js';
import { distance, positionOf, surroundingsIn, verticesAround } from './surroundings.js';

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
/** One that sinks in by more than this share of the solution decides even the values that are small beside it. */
const DOMINANT = 0.2;

/** A maximum or a point may move with the parameters. It is looked for at so many samples. */
const MOVING_SAMPLES = 6;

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

  const suspects = outputs
    .filter(isExtreme)
    .map(({ name }) => pairs[leastSettled(differences.get(name)!, pairs.length)]);
  const sampled = [...new Set([pairs[0], ...pairs.slice(1 - MOVING_SAMPLES), ...suspects])].map((pair) => pair.richer);
  const end = problem.model.times?.at(-1);
  const samples = sampled.map(({ mu }) => (end ? { ...mu, t: end } : mu));
  const loaded = withEdges(mesh, loadedPoints(richer));
  const jumps = imposedJumps(richer, samples);
  const feelsPlaces = (output: SurrogateOutput): boolean =>
    isStressOutput(output) || (loaded.length > 0 && fieldOf(output) !== undefined);
  const readings = readingsOf(
    richer,
    outputs.filter(feelsPlaces),
    outputs.some(feelsPlaces) ? sampled.map((solution, s) => ({ u: lastState(solution), mu: samples[s] })) : [],
  );
  const isWanted = new Uint8Array(mesh.nodeCount);
  for (const { vertices } of readings.values()) for (const vertex of vertices) isWanted[vertex] = 1;
  const corners = outputs.some((output) => isStressOutput(output) && readings.has(output.name))
    ? singularCorners(richer, isWanted)
    : [];
  const { components = 1 } = problem;
  const jumpNodes = [...jumps].map((dof) => [Math.floor(dof / components)]);
  const ofStress = [
    ...corners,
    ...withEdges(
      mesh,
      supports.flatMap((support) => support.places),
    ),
    ...loaded,
    ...jumpNodes,
  ];

  for (const [name, { values, changes }] of differences) {
    const output = outputs.find((each) => each.name === name);
    const reading = readings.get(name);
    const [size, change] = [largestSize(values), largestSize(changes)];
    const isAwake = change > DORMANT * size;
    const isStressed = output !== undefined && isStressOutput(output);
    const touched = (isStressed ? ofStress : loaded).filter((place) =>
      place.some((vertex) => reading?.vertices.has(vertex)),
    );
    const isRounding = (): boolean => {
      const { mu, basis, states } = pairs[Math.floor((indexOfLargest([...values]) * pairs.length) / values.length)].own;
      const at = { mu, state: states.at(-1)!, value: size, gain: gainOf(problem, output!)(mu) };
      return new ZeroOutputs(problem, basis).isRounding(output!, at);
    };
    if (reading && touched.length > 0 && !(isStressed && isRounding())) {
      const vertices = [...new Set(touched.flat())].filter((vertex) => reading.vertices.has(vertex));
      near.set(name, {
        isOn: isAwake && reading.isOn(touched),
        vertices,
        share: vertices.length / reading.vertices.size,
      });
    }
    if (output && 'reaction' in output) {
      const component = Math.max(0, ['ux', 'uy', 'uz'].indexOf(output.reaction));
      const nodes = mesh.groupNodes(mesh.group(output.group!, { dimension: output.dimension }));
      const peaksAtJump =
        (output.overTime === 'max' || output.overTime === 'min') && residualOf(output, []).startsWithJump;
      const isOn = peaksAtJump === true || nodes.some((node) => jumps.has(node * components + component));
      // A support without area lets go of its load as slowly as it sinks in, but its reaction stays bounded.
      if (isAwake && (isOn || supports.length > 0)) near.set(name, { ...EVERYWHERE, isOn });
    } else if (!output && loaded.length > 0 && isAwake) near.set(name, EVERYWHERE);
    else if (!isStressed && (!output || fieldOf(output)) && indentation > NEGLIGIBLE * (high - low)) {
      const gain = output ? gainOf(problem, output)(samples[0]) : 1;
      const carriesAll = indentation > DOMINANT * (high - low) && change > NEGLIGIBLE * gain * (high - low);
      if (name === 'energy' || carriesAll || change > (gain * indentation) / 10) near.set(name, EVERYWHERE);
    }
  }

  const heat = heatHalf(problem);
  if (heat?.data.outputs?.length) {
    const own = new Map(heat.data.outputs.map(({ name }) => [name, differences.get(name)!]));
    for (const name of own.keys()) near.delete(name);
    nearSingularities(heat, heatHalf(richer)!, heatPairs(problem, richer, pairs), own).forEach((found, name) =>
      near.set(name, found),
    );
  }

  const formulas = new Formulas(problem);
  for (const [q, { name }] of outputs.entries()) {
    const reaches = (test: (nearness: Nearness) => boolean): boolean =>
      formulas.dependsOn(q, (used) => near.has(outputs[used].name) && test(near.get(outputs[used].name)!));
    if (formulas.usedBy(q).length > 0 && reaches(() => true))
      near.set(name, { ...EVERYWHERE, isOn: reaches(({ isOn }) => isOn) });
  }
  return near;
}

/** The sample at which a quantity changes most for its size. If a peak jumps to a corner anywhere, it does so there. */
function leastSettled({ values, changes }: Difference, samples: number): number {
  const shares = Array.from(changes, (change, k) => change / values[k] || 0);
  return Math.floor((indexOfLargest(shares) * samples) / shares.length);
}

/** A point of a group may be a node inside an edge. That edge then counts too, since readings know only vertices. */
function withEdges(mesh: Mesh, places: Places): Places {
  return places.flatMap((place) => {
    const around = place.length === 1 ? verticesAround(mesh, place[0]) : place;
    if (around.includes(place[0])) return [place];
    const from = (vertex: number): number => distance(positionOf(mesh, vertex), positionOf(mesh, place[0]));
    return [place, around.toSorted((a, b) => from(a) - from(b)).slice(0, 2)];
  });
}

/** Of a quantity that a singularity reaches from afar. */
const EVERYWHERE: Nearness = { isOn: true, vertices: [], share: 0 };

/** Whether an output is a stress, which is a derivative of the solution and so feels every singularity. */
export function isStressOutput(output: SurrogateOutput): boolean {
  const field = fieldOf(output);
  return field !== undefined && isStress(field);
}

/** Where a field is read. */
interface Reading {
  readonly vertices: ReadonlySet<number>;
  isOn(places: Places): boolean;
}

/** Means over cells are left out: a singularity hardly slows them. */
function readingsOf(
  richer: FullProblem,
  outputs: readonly SurrogateOutput[],
  states: readonly NodalState[],
): Map<string, Reading> {
  const mesh = richer.mesh!;
  const surroundings = surroundingsIn(mesh);
  const readings = new Map<string, Reading>();
  for (const output of outputs) {
    if (isExtreme(output)) {
      if ('min' in output && isNorm(output.min)) continue;
      const inGroup =
        output.group === undefined
          ? undefined
          : new Set(mesh.groupNodes(mesh.group(output.group, { dimension: output.dimension })));
      // The mean of the cells around a singular vertex can put the peak on its neighbour.
      const around = extremeNodes(richer, output, states).flatMap((node) => verticesAround(mesh, node));
      readings.set(output.name, {
        vertices: new Set(around.filter((vertex) => inGroup?.has(vertex) ?? true)),
        isOn: () => true,
      });
    } else if ('at' in output) {
      const points = plainOutputs(richer, output, states).flatMap((plain) => ('at' in plain ? [plain.at] : []));
      const found = [...new Map(points.map((at) => [at.join(), at])).values()].map((at) => {
        const { cell } = surroundings(at);
        const [nearest, ...others] = cell.map((vertex) => positionOf(mesh, vertex));
        return { at, cell, reach: REACH * Math.min(...others.map((other) => distance(nearest, other))) };
      });
      const isOn = (places: Places): boolean =>
        found.some(({ at, reach }) => places.some((place) => distanceTo(mesh, place, at) <= reach));
      readings.set(output.name, { vertices: new Set(found.flatMap(({ cell }) => cell)), isOn });
    } else if ('group' in output && output.group !== undefined) {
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
