import { checkOptions } from '@mor/core';
import { ExpressionFunction } from '@mor/functions';
import { axpy, norm } from '@mor/linalg';
import { type Mesh, PointLocator, referenceElement } from '@mor/mesh';
import type { Solid } from '../energy/solid.js';
import type { MeshNN } from '../network/mesh-nn.js';
import { barPotential, BAR_SLOPE } from '../problems/loads.js';

/** The displacement of a bar and its derivative, as expressions of x and the names in its moduli. */
export interface BarSolution {
  readonly u: string;
  readonly du: string;
}

/**
 * The exact solution of NeuROM's bar, whose modulus is `left` for x < 5 and `right` beyond.
 * There is none here unless it is held at one end or both, and nowhere else.
 */
export function barSolution(
  mesh: Mesh,
  { boundaries, area = 1 }: Pick<Solid, 'boundaries' | 'area'>,
  left: number | string,
  right = left,
): BarSolution | undefined {
  const [[a], [b]] = mesh.bounds();
  const held = new Map<number, number>();
  for (const {
    group,
    displacement: [value],
  } of boundaries) {
    if (value !== undefined) for (const node of mesh.groupNodes(group)) held.set(mesh.nodes[node], value);
  }
  if (held.size === 0 || [...held.keys()].some((x) => x !== a && x !== b)) return undefined;

  // The normal force is g′ + c, and u is its integral over A E.
  const integral = (of: (x: string) => string, x: string | number): string => {
    const between = (clip: string, modulus: number | string): string =>
      `(${of(clip.replace('#', `${x}`))} - ${of(clip.replace('#', `${a}`))}) / (${area} * (${modulus}))`;
    return left === right
      ? between('(#)', left)
      : `(${between('minimum(#, 5)', left)} + ${between('maximum(#, 5)', right)})`;
  };
  const [stretch, compliance] = [barPotential, (x: string) => x].map((of) => (x: string | number) => integral(of, x));
  const c =
    held.size === 2
      ? `((${held.get(b)! - held.get(a)!} - ${stretch(b)}) / (${compliance(b)}))`
      : `(${-slopeAt(held.has(a) ? b : a)})`;
  const change = (x: string | number): string => `${stretch(x)} + ${c} * ${compliance(x)}`;
  const modulus = left === right ? `(${left})` : `((${left}) * (x < 5) + (${right}) * (x >= 5))`;
  return {
    u: held.has(a) ? `${held.get(a)} + ${change('x')}` : `${held.get(b)} + ${change('x')} - (${change(b)})`,
    du: `(${BAR_SLOPE} + ${c}) / (${area} * ${modulus})`,
  };
}

function slopeAt(x: number): number {
  return new ExpressionFunction(BAR_SLOPE, { coordinates: ['x'] }).evaluateFlat(Float64Array.of(x))[0];
}

/** A computed curve beside the exact one. */
export interface Comparison {
  readonly computed: Float64Array;
  readonly exact: Float64Array;
  /** Relative, in the l2 norm over the points. */
  readonly error: number;
}

/**
 * Compares a bar's displacement and its derivative with the exact ones, on `count` evenly spaced points `x`.
 * `derivative` is the second field of the two-field form, and `values` gives the names in the solution.
 */
export function compareBar(
  { field, derivative }: { field: MeshNN; derivative?: MeshNN | undefined },
  solution: BarSolution,
  options: { count: number; values?: Readonly<Record<string, number>> | undefined },
): { x: Float64Array; u: Comparison; du: Comparison } {
  checkOptions('compareBar', options, ['count', 'values']);
  const { count, values } = options;
  const x = evenPoints(field.mesh, count);
  const compare = (computed: Float64Array, text: string): Comparison => {
    const exact = new ExpressionFunction(text, { coordinates: ['x'], values }).evaluateFlat(x);
    const difference = computed.slice();
    axpy(-1, exact, difference);
    return { computed, exact, error: norm(difference) / norm(exact) };
  };
  const sampled = sampleBar(field, x);
  return {
    x,
    u: compare(sampled.values, solution.u),
    du: compare(derivative ? sampleBar(derivative, x).values : sampled.slopes, solution.du),
  };
}

/** Evenly spaced points on a bar, both ends included. */
export function evenPoints(mesh: Mesh, count: number): Float64Array {
  const [[a], [b]] = mesh.bounds();
  return Float64Array.from({ length: count }, (_, i) => (i === count - 1 ? b : a + ((b - a) * i) / (count - 1)));
}

function sampleBar(
  { mesh, values: nodal }: MeshNN,
  points: Float64Array,
): { values: Float64Array; slopes: Float64Array } {
  const [locator, element] = [new PointLocator(mesh), referenceElement(mesh.blocks[0].type)];
  const [values, slopes] = [0, 1].map(() => new Float64Array(points.length));
  const gradient = new Float64Array(element.nodeCount);
  points.forEach((x, p) => {
    const { nodes, weights, local } = locator.locate([x])!;
    element.gradient(local, gradient);
    let [rise, run] = [0, 0];
    nodes.forEach((node, a) => {
      values[p] += weights[a] * nodal[node];
      rise += gradient[a] * nodal[node];
      run += gradient[a] * mesh.nodes[node];
    });
    slopes[p] = rise / run;
  });
  return { values, slopes };
}
