import { referenceElement } from '../../elements/reference-element.js';
import type { MeshGroup } from '../../groups.js';
import type { Mesh } from '../../mesh.js';
import type { ListedGroup } from '../build-mesh.js';
import { facetFinder } from '../node-sets.js';
import type { Model } from './model.js';
import type { NamedSet, Scope } from './scope.js';

/** The sets of a deck under the names that a job uses. */
export interface Sets {
  /** Element sets, surfaces and instances. */
  readonly ofCells: ListedGroup[];
  readonly ofNodes: NamedSet[];
}

/** A set of an instance is `instance.set` if its own name is in use elsewhere. */
export function nameSets(root: Scope, model: Model, dimension: number): Sets {
  const scopes = [...root.instances.values(), root];
  const users = new Map<string, number>();
  for (const { node, element, surface } of scopes) {
    for (const key of new Set([node, element, surface].flatMap(({ sets }) => [...sets.keys()])))
      users.set(key, (users.get(key) ?? 0) + 1);
  }
  const ofCells: NamedSet[] = [];
  const ofNodes: NamedSet[] = [];
  for (const scope of scopes) {
    const add = (list: NamedSet[], key: string, { name, members }: NamedSet, suffix = ''): void => {
      const prefix = scope !== root && users.get(key)! > 1 ? `${scope.name}.` : '';
      list.push({ name: prefix + name + suffix, members });
    };
    // Abaqus/CAE writes a node set and an element set for each selection, be it a region or a face.
    for (const [key, set] of scope.element.sets) {
      const twin = scope.node.sets.get(key);
      const isRegion = twin && haveSameNodes(set, twin, model);
      const [first] = set.members;
      const marksFaces = first !== undefined && referenceElement(model.blockOf(first).type.cell).dimension < dimension;
      const yields = scope.surface.sets.has(key) || (twin && !isRegion);
      add(ofCells, key, set, yields ? ' (elements)' : '');
      if (!twin || yields) continue;
      scope.node.sets.delete(key);
      if (!marksFaces) add(ofNodes, key, twin, ' (nodes)');
    }
    for (const [key, set] of scope.surface.sets) add(ofCells, key, set);
    for (const [key, set] of scope.node.sets)
      add(ofNodes, key, { ...set, name: scope.surface.sets.get(key)?.name ?? set.name });
    if (scope !== root && !users.has(scope.name.toUpperCase()))
      ofCells.push({ name: scope.name, members: new Set(scope.element.numbers.values()) });
  }
  return {
    ofCells: ofCells.map(({ name, members }, i) => ({ name, tag: i + 1, cells: Int32Array.from(members).sort() })),
    ofNodes,
  };
}

function haveSameNodes(elements: NamedSet, { members }: NamedSet, model: Model): boolean {
  const isUsed = new Uint8Array(model.coordinates.length / 3);
  let count = 0;
  for (const element of elements.members) {
    for (const node of model.nodesOf(element)) {
      if (!isUsed[node] && !members.has(node)) return false;
      count += 1 - isUsed[node];
      isUsed[node] = 1;
    }
  }
  return count === members.size;
}

/**
 * A node set gives the boundary facets whose nodes are all in it, unless a surface has its name. Where those do not
 * have exactly its nodes, it gives a group of points too. `numbers` turns the deck's nodes into the mesh's.
 */
export function nodeSetGroups(mesh: Mesh, { ofCells, ofNodes }: Sets, numbers: Int32Array): MeshGroup[] {
  if (ofNodes.length === 0) return [];
  const facetsWithin = facetFinder(mesh);
  const dimension = mesh.dimension - 1;
  const surfaces = new Map(mesh.groups.filter((group) => group.dimension === dimension).map((g) => [g.name, g]));
  const groups: MeshGroup[] = [];
  const nextTag = (): number => ofCells.length + groups.length + 1;
  for (const { name, members } of ofNodes) {
    const nodes = Int32Array.from(members)
      .map((node) => numbers[node])
      .filter((node) => node >= 0)
      .sort();
    if (nodes.length === 0) continue;
    const surface = surfaces.get(name);
    if (surface) {
      if (mesh.groupNodes(surface).join() === nodes.join()) continue;
    } else {
      const { blocks, isWhole } = facetsWithin(nodes);
      if (blocks.length > 0) groups.push({ dimension, tag: nextTag(), name, blocks });
      if (isWhole) continue;
    }
    groups.push({
      dimension: 0,
      tag: nextTag(),
      name,
      blocks: [{ type: 'point', connectivity: nodes }],
      isNodeSet: true,
    });
  }
  return groups;
}
