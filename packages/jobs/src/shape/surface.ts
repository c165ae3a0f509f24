import { type Mesh, type MeshGroup, type ReferenceElement, referenceElement } from '@mor/mesh';

type Vector = readonly [number, number, number];

/** A cell of a surface, and a ball around it. */
interface Facet {
  readonly element: ReferenceElement;
  /** Three coordinates for each node. */
  readonly nodes: Float64Array;
  readonly centre: Vector;
  readonly radius: number;
}

/** A surface is plane if no node is farther from a plane than this share of a cell. */
const FLAT = 1e-9;
const MAX_STEPS = 12;
/** A step in reference coordinates that ends the search. */
const SETTLED = 1e-9;

const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const vectorAt = (nodes: Float64Array, a: number): Vector => [nodes[3 * a], nodes[3 * a + 1], nodes[3 * a + 2]];
const distance = (a: Vector, b: Vector): number =>
  Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);

/** Moves some nodes to their nearest points on a surface of a 3D mesh, in place. */
export function projectOnto(mesh: Mesh, surface: MeshGroup, nodes: Float64Array, moving: Iterable<number>): void {
  const facets = facetsOf(mesh, surface);
  const project = ontoPlane(facets) ?? ((point: Vector) => ontoFacets(facets, point));
  for (const node of moving) nodes.set(project(vectorAt(nodes, node)), 3 * node);
}

function facetsOf(mesh: Mesh, { blocks }: MeshGroup): Facet[] {
  return blocks.flatMap(({ type, connectivity }) => {
    const element = referenceElement(type);
    const n = element.nodeCount;
    const mean = new Float64Array(n).fill(1 / n);
    return Array.from({ length: connectivity.length / n }, (_, cell) => {
      const nodes = new Float64Array(3 * n).map(
        (_, i) => mesh.nodes[3 * connectivity[cell * n + Math.floor(i / 3)] + (i % 3)],
      );
      const centre = weighted(nodes, mean, 1, 0);
      const radius = Math.max(...mean.map((_, a) => distance(vectorAt(nodes, a), centre)));
      return { element, nodes, centre, radius };
    });
  });
}

function ontoPlane(facets: readonly Facet[]): ((point: Vector) => Vector) | undefined {
  const { nodes, centre, radius } = facets.reduce((a, b) => (b.radius > a.radius ? b : a));
  const [u, v] = [1, 2].map((a) => minus(vectorAt(nodes, a), vectorAt(nodes, 0)));
  const normal: Vector = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
  const square = dot(normal, normal);
  const height = (point: Vector): number => dot(minus(point, centre), normal) / square;
  for (const facet of facets)
    for (let a = 0; a < facet.element.nodeCount; a++)
      if (!(Math.abs(height(vectorAt(facet.nodes, a))) * Math.sqrt(square) <= FLAT * radius)) return undefined;
  return (point) => {
    const h = height(point);
    return minus(point, [h * normal[0], h * normal[1], h * normal[2]]);
  };
}

function ontoFacets(facets: readonly Facet[], point: Vector): Vector {
  let first = facets[0];
  for (const facet of facets) if (distance(facet.centre, point) < distance(first.centre, point)) first = facet;
  let best = nearestOn(first, point);
  for (const facet of facets) {
    if (facet === first || distance(facet.centre, point) - facet.radius >= distance(best, point)) continue;
    const found = nearestOn(facet, point);
    if (distance(found, point) < distance(best, point)) best = found;
  }
  return best;
}

/** Gauss–Newton steps that stay within the cell. */
function nearestOn({ element, nodes }: Facet, point: Vector): Vector {
  const isTriangle = element.vertexCount === 3;
  const shape = new Float64Array(element.nodeCount);
  const slopes = new Float64Array(2 * element.nodeCount);
  let xi = isTriangle ? [1 / 3, 1 / 3] : [0, 0];
  for (let step = 0, change = Infinity; ; step++) {
    element.shape(xi, shape);
    const at = weighted(nodes, shape, 1, 0);
    if (step === MAX_STEPS || change < SETTLED) return at;
    element.gradient(xi, slopes);
    const [u, v, gap] = [weighted(nodes, slopes, 2, 0), weighted(nodes, slopes, 2, 1), minus(point, at)];
    const [uu, uv, vv, ug, vg] = [dot(u, u), dot(u, v), dot(v, v), dot(u, gap), dot(v, gap)];
    const determinant = uu * vv - uv * uv;
    if (!(determinant > 0)) return at;
    const next = [xi[0] + (vv * ug - uv * vg) / determinant, xi[1] + (uu * vg - uv * ug) / determinant];
    const bounded = next.map((x) => (isTriangle ? Math.max(0, x) : Math.max(-1, Math.min(1, x))));
    const inside = isTriangle ? bounded.map((x) => x / Math.max(1, bounded[0] + bounded[1])) : bounded;
    change = Math.abs(inside[0] - xi[0]) + Math.abs(inside[1] - xi[1]);
    xi = inside;
  }
}

/** Σₐ `weights[a * stride + offset]` times node a. */
function weighted(nodes: Float64Array, weights: Float64Array, stride: number, offset: number): Vector {
  const sum: [number, number, number] = [0, 0, 0];
  for (let a = 0; 3 * a < nodes.length; a++)
    for (let k = 0; k < 3; k++) sum[k] += weights[a * stride + offset] * nodes[3 * a + k];
  return sum;
}
