import { ScalarProgram } from '../evaluation/scalar-program.js';
import type { ParameterSpace } from '../parameters/space.js';
import { Interner, nodesOf } from '../symbolic/graph.js';
import { enclose, type Interval } from '../symbolic/interval.js';
import { neg, type Node } from '../symbolic/node.js';
import { type Coefficient, toFunctional } from './functional.js';

/** Bisection stops when a bound is this close, relatively, to a value that is reached. */
const TOLERANCE = 1e-3;
const MAX_SPLITS = 2000;
/** Large expressions get fewer splits, so that splits times operations stays below this. */
const MAX_WORK = 200_000;
const CORNERS = 64;
const SAMPLES = 1000;

interface Box {
  readonly sides: readonly Interval[];
  /** No value in the box is lower. */
  readonly floor: number;
}

/**
 * The range `[low, high]` of a functional over a space.
 * With a formula, interval arithmetic proves that no value lies outside, and bisection tightens the ends;
 * an end is infinite if there is no bound, and both are if a point is found where the formula is undefined.
 * For a callback these are only the extremes of samples.
 */
export function bounds(coefficient: Coefficient, space: ParameterSpace): [number, number] {
  const functional = toFunctional(coefficient);
  const { parameters } = space;
  const evaluate = functional.compile(parameters);
  const node = functional.symbolic();
  const samples = [...space.corners({ limit: CORNERS }), ...(node ? [] : space.sampleLatinHypercube(SAMPLES))];
  const points = [...samples, space.center()].map((mu) => parameters.flatten(mu));
  if (!node) {
    const values = points.map(evaluate);
    return [Math.min(...values), Math.max(...values)];
  }
  const [low, high] = [lowerBound(node, space, points), 0 - lowerBound(neg(node), space, points)];
  return Number.isNaN(low) || Number.isNaN(high) ? [-Infinity, Infinity] : [low, high];
}

/** Branch and bound: splits the box with the lowest floor. NaN if the expression is found to be undefined. */
function lowerBound(expression: Node, { parameters, ranges }: ParameterSpace, starts: readonly Float64Array[]): number {
  const roots = new Interner().intern([expression]);
  const nodes = nodesOf(roots);
  const axisOf = new Map(
    nodes.filter(({ op }) => op === 'parameter').map((leaf) => [leaf, parameters.offset(leaf.name) + leaf.value]),
  );
  const program = new ScalarProgram(roots, parameters);
  let reached = Infinity;
  const visit = (point: Float64Array): void => {
    program.run(point);
    reached = Math.min(reached, program.registers[program.results[0]]);
  };
  const intervals = new Map<Node, Interval>();
  const boxOf = (sides: readonly Interval[]): Box => {
    for (const node of nodes) {
      if (node.op === 'constant') intervals.set(node, [node.value, node.value]);
      else if (node.op === 'parameter') intervals.set(node, sides[axisOf.get(node)!]);
      else
        intervals.set(
          node,
          enclose(
            node.op,
            node.args.map((arg) => intervals.get(arg)!),
          ),
        );
    }
    return { sides, floor: intervals.get(roots[0])![0] };
  };

  starts.forEach(visit);
  const whole = parameters.names.flatMap((name) => new Array<Interval>(parameters.sizes[name]).fill(ranges[name]));
  const axes = [...axisOf.values()].filter((axis) => whole[axis][0] < whole[axis][1]);
  const boxes = [boxOf(whole)];
  for (let splits = axes.length === 0 ? 0 : Math.min(MAX_SPLITS, MAX_WORK / nodes.length); ; splits--) {
    const lowest = boxes.reduce((best, box, k) => (box.floor < boxes[best].floor ? k : best), 0);
    const { sides, floor } = boxes[lowest];
    if (Number.isNaN(reached)) return NaN;
    if (splits <= 0 || !(reached - floor > TOLERANCE * Math.abs(reached))) return Math.min(floor, reached);
    const width = (axis: number): number => share(sides[axis], whole[axis]);
    const axis = axes.reduce((widest, next) => (width(next) > width(widest) ? next : widest));
    const middles = Float64Array.from(sides, middle);
    visit(middles);
    boxes[lowest] = boxOf(sides.with(axis, [sides[axis][0], middles[axis]]));
    boxes.push(boxOf(sides.with(axis, [middles[axis], sides[axis][1]])));
  }
}

/** Positive ranges often span decades, so they are halved in the logarithm. */
function middle([low, high]: Interval): number {
  const value = low > 0 ? Math.sqrt(low) * Math.sqrt(high) : low / 2 + high / 2;
  return Math.min(high, Math.max(low, value));
}

function share([low, high]: Interval, whole: Interval): number {
  return whole[0] > 0 ? Math.log(high / low) / Math.log(whole[1] / whole[0]) : (high - low) / (whole[1] - whole[0]);
}
