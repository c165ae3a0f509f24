import { type CellBlock, referenceElement } from '@mor/mesh';
import { Vector3 } from 'three';

/** Symbols keep this far apart, as a share of the body's diagonal. */
const SPACING = 0.05;
const MAX_SITES = 20;

/** Where a symbol stands: the centre of a facet, of an edge, or a node. */
export interface Site {
  readonly nodes: readonly number[];
  readonly weights: Float64Array;
  /** The corners of a facet, in the order that gives its outward normal. An edge in 3D or a node has none. */
  readonly corners: readonly number[];
}

type Places = (node: number) => Vector3;

/** Some sites that cover the blocks evenly, by farthest-point sampling (Gonzalez, 1985). */
export function sitesOn(blocks: readonly CellBlock[], dimension: number, placeOf: Places): Site[] {
  const all = blocks.flatMap((block) => candidatesOn(block, dimension));
  const places = all.map((site) => placeOfSite(site, placeOf));
  const distances = new Float64Array(all.length).fill(Infinity);
  const sites: Site[] = [];
  for (let next = 0; sites.length < MAX_SITES && distances[next] > SPACING;) {
    const latest = places[next];
    sites.push(all[next]);
    places.forEach((place, i) => (distances[i] = Math.min(distances[i], place.distanceTo(latest))));
    next = distances.reduce((farthest, distance, i) => (distance > distances[farthest] ? i : farthest), 0);
  }
  return sites;
}

export function placeOfSite({ nodes, weights }: Site, placeOf: Places): Vector3 {
  return nodes.reduce((sum, node, a) => sum.addScaledVector(placeOf(node), weights[a]), new Vector3());
}

/** The outward unit normal of a facet. Elsewhere, the direction away from the centre of the scene stands in. */
export function normalAt(site: Site, placeOf: Places): Vector3 {
  const [a, b, c, d = a] = site.corners.map(placeOf);
  if (site.corners.length === 0) return placeOfSite(site, placeOf).normalize();
  if (site.corners.length === 2) return new Vector3(b.y - a.y, a.x - b.x, 0).normalize();
  return c.clone().sub(a).cross(d.clone().sub(b)).normalize();
}

function candidatesOn({ type, connectivity }: CellBlock, meshDimension: number): Site[] {
  const { nodes: reference, nodeCount, vertexCount, dimension, shape } = referenceElement(type);
  const centre = new Float64Array(dimension);
  for (let at = 0; at < vertexCount * dimension; at++) centre[at % dimension] += reference[at] / vertexCount;
  const weights = new Float64Array(nodeCount);
  shape(centre, weights);
  return Array.from({ length: connectivity.length / nodeCount }, (_, cell) => {
    const nodes = Array.from(connectivity.subarray(cell * nodeCount, (cell + 1) * nodeCount));
    return { nodes, weights, corners: dimension === meshDimension - 1 ? nodes.slice(0, vertexCount) : [] };
  });
}
