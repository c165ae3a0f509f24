// Boolean operations renumber the entities that they cut, and Gmsh then drops them from their physical groups.
// So the groups are carried over by position, from a quadratic mesh of the geometry as it was.
import type { Geometry } from '../elements/cell-values.js';
import { referenceElement } from '../elements/reference-element.js';
import { IntList } from '../int-list.js';
import type { Records } from '../io/msh/records.js';
import { bulgeOf, centreOf, type Element, elementsOf, Neighbourhood, project, sizeOf } from '../locate/nearest.js';

/** The elements that stand for an entity. */
const SAMPLES = 12;

/** The mesh of one point, curve, surface or volume. In MSH 4.1 each has a label of its own. */
class Entity {
  readonly elements: Element[] = [];
  private neighbourhood: Neighbourhood | undefined;

  constructor(
    readonly space: Geometry,
    readonly dimension: number,
    readonly tags: number[],
    private readonly rounding: number,
  ) {}

  samples(): Element[] {
    const stride = Math.ceil(this.elements.length / SAMPLES);
    return this.elements.filter((_, i) => i % stride === 0);
  }

  /** Whether a point is within `allowed` of it. */
  reaches(point: ArrayLike<number>, allowed: (element: Element) => number): boolean {
    const { space, elements, rounding } = this;
    this.neighbourhood ??= new Neighbourhood(space, elements, rounding);
    return this.neighbourhood
      .around(point)
      .some((i) => project(space, elements[i], point).distance <= rounding + allowed(elements[i]));
  }

  /**
   * Vertices lie on the geometry, which quadratic elements miss by much less than their bulge. But all the vertices
   * of a filled hole may lie on the rim, so the centres count too; they miss the geometry by about a bulge.
   */
  holds(part: Entity): boolean {
    const within = (bulges: number) => (element: Element) =>
      1e-4 * sizeOf(this.space, element) + bulges * bulgeOf(this.space, element);
    const samples = part.samples();
    const centres = samples.filter((element) => this.reaches(centreOf(part.space, element), within(2)));
    if (2 * centres.length <= samples.length) return false;
    const vertices = samples.flatMap(({ type, nodes }) => [...nodes.subarray(0, referenceElement(type).vertexCount)]);
    const near = vertices.filter((node) =>
      this.reaches(part.space.nodes.subarray(3 * node, 3 * node + 3), within(0.25)),
    );
    return near.length >= 0.9 * vertices.length;
  }
}

function entitiesOf(records: Records): Entity[] {
  const space = { dimension: 3, nodes: records.coordinates };
  const rounding = 1e-9 * records.coordinates.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const entities = new Map<number, Entity>();
  for (const { type, nodes, labels } of records.elements.values()) {
    const { dimension } = referenceElement(type);
    const labelOf = labels.toArray();
    elementsOf([{ type, connectivity: nodes.toArray() }]).forEach((element, i) => {
      const label = labelOf[i];
      if (!entities.has(label)) entities.set(label, new Entity(space, dimension, records.labels[label], rounding));
      entities.get(label)!.elements.push(element);
    });
  }
  return [...entities.values()];
}

/**
 * Puts each entity of `joined`, which has no groups, into the groups of the entities of `original` that it lies in,
 * and drops the cells that lie in none. Says whether the two then cover the same space, group for group.
 */
export function inheritGroups(original: Records, joined: Records): boolean {
  const [before, after] = [original, joined].map(entitiesOf);
  const top = Math.max(...before.map(({ dimension }) => dimension));
  const placed = new Set<number[]>();
  for (const old of before.filter(({ dimension, tags }) => dimension === top || tags.length > 0)) {
    const heirs = after.filter((entity) => entity.dimension === old.dimension && old.holds(entity));
    const isCovered = (element: Element): boolean =>
      heirs.some((heir) => heir.reaches(centreOf(old.space, element), (near) => sizeOf(heir.space, near) / 4));
    if (!old.samples().every(isCovered)) return false;
    for (const { tags } of heirs) {
      tags.push(...old.tags.filter((tag) => !tags.includes(tag)));
      placed.add(tags);
    }
  }
  original.names.forEach((names, dimension) => (joined.names[dimension] = names));
  dropCells(joined, top, (label) => !placed.has(joined.labels[label]));
  return true;
}

function dropCells(records: Records, dimension: number, isDropped: (label: number) => boolean): void {
  for (const [code, list] of records.elements) {
    if (referenceElement(list.type).dimension < dimension) continue;
    const kept = { ...list, nodes: new IntList(), labels: new IntList(), positions: new IntList() };
    const nodes = list.nodes.toArray();
    list.labels.toArray().forEach((label, i) => {
      if (isDropped(label)) return;
      for (let a = 0; a < list.nodeCount; a++) kept.nodes.push(nodes[i * list.nodeCount + a]);
      kept.labels.push(label);
      kept.positions.push(0);
    });
    if (kept.labels.length > 0) records.elements.set(code, kept);
    else records.elements.delete(code);
  }
}
