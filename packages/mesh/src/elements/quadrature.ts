import { InputError } from '@mor/core';

/** Points on a reference cell, `points[q * dimension + k]`, and their weights. */
export interface QuadratureRule {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

/** The Gauss-Legendre rule on [-1, 1], points ascending. It is exact up to degree 2 count - 1. */
export function gaussLegendre(count: number): QuadratureRule {
  if (!Number.isInteger(count) || count < 1) {
    throw new InputError(`A Gauss rule needs a positive whole number of points, not ${count}.`);
  }
  const points = new Float64Array(count);
  const weights = new Float64Array(count);
  for (let i = 0; 2 * i < count; i++) {
    let x = 2 * i + 1 === count ? 0 : Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    // From this start Newton's method reaches full precision in four steps.
    for (let step = 0; step < 6; step++) {
      const { value, slope } = legendre(count, x);
      x -= value / slope;
    }
    points[i] = -x;
    points[count - 1 - i] = x;
    weights[i] = weights[count - 1 - i] = 2 / ((1 - x * x) * legendre(count, x).slope ** 2);
  }
  return { points, weights };
}

function legendre(degree: number, x: number): { value: number; slope: number } {
  let [previous, value] = [1, x];
  for (let n = 2; n <= degree; n++) [previous, value] = [value, ((2 * n - 1) * x * value - (n - 1) * previous) / n];
  return { value, slope: (degree * (previous - x * value)) / (1 - x * x) };
}

const gaussOfDegree = (degree: number): QuadratureRule => gaussLegendre(Math.floor(degree / 2) + 1);

/** A rule on [-1, 1]^dimension that is exact up to `degree` in each variable. */
export function cubeRule(dimension: number, degree: number): QuadratureRule {
  return tensorProduct(Array.from({ length: dimension }, () => gaussOfDegree(degree)));
}

function tensorProduct(factors: QuadratureRule[]): QuadratureRule {
  const count = factors.reduce((product, { weights }) => product * weights.length, 1);
  const points = new Float64Array(count * factors.length);
  const weights = new Float64Array(count).fill(1);
  for (let q = 0; q < count; q++) {
    let rest = q;
    for (const [k, factor] of factors.entries()) {
      const i = rest % factor.weights.length;
      rest = (rest - i) / factor.weights.length;
      points[q * factors.length + k] = factor.points[i];
      weights[q] *= factor.weights[i];
    }
  }
  return { points, weights };
}

/** A rule on the unit triangle times [-1, 1] that is exact up to `degree` in the triangle and along the line. */
export function prismRule(degree: number): QuadratureRule {
  const base = simplexRule(2, degree);
  const line = gaussOfDegree(degree);
  const pairs = [...line.weights.keys()].flatMap((j) => [...base.weights.keys()].map((i) => [i, j]));
  return {
    points: Float64Array.from(pairs.flatMap(([i, j]) => [base.points[2 * i], base.points[2 * i + 1], line.points[j]])),
    weights: Float64Array.from(pairs, ([i, j]) => base.weights[i] * line.weights[j]),
  };
}

/** A weight, as a share of the cell, and barycentric coordinates whose every permutation has that weight. */
type Orbit = [weight: number, barycentric: number[]];

const towardsVertex = (dimension: number, weight: number, a: number): Orbit => [
  weight,
  [1 - dimension * a, ...Array<number>(dimension).fill(a)],
];

/** The symmetric rules of Radon and Dunavant. */
function triangleOrbits(degree: number): Orbit[] | undefined {
  if (degree === 2) return [towardsVertex(2, 1 / 3, 1 / 6)];
  if (degree <= 4) {
    return [
      towardsVertex(2, 0.22338158967801147, 0.4459484909159649),
      towardsVertex(2, 0.10995174365532187, 0.09157621350977074),
    ];
  }
  if (degree === 5) {
    const roots = [Math.sqrt(15), -Math.sqrt(15)];
    return [[9 / 40, [1 / 3, 1 / 3, 1 / 3]], ...roots.map((r) => towardsVertex(2, (155 + r) / 1200, (6 + r) / 21))];
  }
  if (degree > 6) return undefined;
  return [
    towardsVertex(2, 0.11678627572637937, 0.24928674517091043),
    towardsVertex(2, 0.05084490637020682, 0.06308901449150223),
    [0.08285107561837357, [0.3103524510337844, 0.6365024991213987, 0.053145049844816945]],
  ];
}

/** The smaller rules of degrees 3 and 4 have a negative weight, so the 14 points of degree 5 serve them too. */
function tetrahedronOrbits(degree: number): Orbit[] | undefined {
  if (degree === 2) return [towardsVertex(3, 1 / 4, (5 - Math.sqrt(5)) / 20)];
  if (degree > 5) return undefined;
  const a = 0.04550370412564965;
  return [
    towardsVertex(3, 0.11268792571801585, 0.3108859192633006),
    towardsVertex(3, 0.07349304311636196, 0.09273525031089122),
    [0.042546020777081466, [a, a, 0.5 - a, 0.5 - a]],
  ];
}

function distinctPermutations(values: number[]): number[][] {
  if (values.length === 0) return [[]];
  return [...new Set(values)].flatMap((first) => {
    const rest = values.toSpliced(values.indexOf(first), 1);
    return distinctPermutations(rest).map((tail) => [first, ...tail]);
  });
}

/** A rule on the unit triangle or tetrahedron that is exact up to the total `degree`, with positive weights. */
export function simplexRule(dimension: number, degree: number): QuadratureRule {
  const centroid: Orbit = [1, Array<number>(dimension + 1).fill(1 / (dimension + 1))];
  const orbits = degree <= 1 ? [centroid] : dimension === 2 ? triangleOrbits(degree) : tetrahedronOrbits(degree);
  if (!orbits) return collapsedRule(dimension, degree);
  const measure = dimension === 2 ? 1 / 2 : 1 / 6;
  const entries = orbits.flatMap(([weight, orbit]) => distinctPermutations(orbit).map((point) => ({ weight, point })));
  return {
    points: Float64Array.from(entries.flatMap(({ point }) => point.slice(1))),
    weights: Float64Array.from(entries, ({ weight }) => weight * measure),
  };
}

/** Duffy's map from the cube, whose Jacobian raises the degree in variable k by dimension - 1 - k. */
function collapsedRule(dimension: number, degree: number): QuadratureRule {
  const rule = tensorProduct(Array.from({ length: dimension }, (_, k) => gaussOfDegree(degree + dimension - 1 - k)));
  const { points, weights } = rule;
  for (let q = 0; q < weights.length; q++) {
    let room = 1;
    for (let i = q * dimension; i < (q + 1) * dimension; i++) {
      weights[q] *= room / 2;
      points[i] = (room * (points[i] + 1)) / 2;
      room -= points[i];
    }
  }
  return rule;
}
