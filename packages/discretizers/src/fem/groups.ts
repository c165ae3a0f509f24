import { InputError, type Place } from '@mor/core';
import type { CellBlock, Mesh, MeshGroup } from '@mor/mesh';
import { groupOfNodes } from '@mor/mesh/internal';
import { indicesOf } from './function-space.js';
import { describePoint, Region } from './region.js';

/** The name or tag of a physical group. */
export type Group = string | number;

/** A part of a problem's description. */
export interface Entry {
  /** Where it is written. Errors about it start with this. */
  readonly place?: Place | undefined;
  /** @internal Where each of its keys is written. */
  readonly keyPlaces?: Readonly<Record<string, Place | undefined>> | undefined;
}

/** Runs `read`, and gives its `InputError` the place of an entry and a few words in front. */
export function inEntry<T>({ place }: Entry, prefix: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(prefix + error.message, { ...place, cause: error });
  }
}

/** The facets of a group that is loaded. With `outward`, their normals point out of the body. */
export function loadedFacets(
  mesh: Mesh,
  entry: Entry & { group: Group },
  { outward = false } = {},
): readonly CellBlock[] {
  return inEntry(entry, 'boundary ', () => {
    const group = checkNotEmpty(mesh.group(entry.group, { dimension: mesh.dimension - 1 }), entry.group);
    return outward ? mesh.orientOutward(group) : group.blocks;
  });
}

/**
 * The cells of a group whose values are given. It may have any dimension. A deck's node set goes first, since its facets
 * may miss some of its nodes; then a facet group, and then lower ones.
 */
export function fixedCells(mesh: Mesh, entry: Entry & { group: Group }): readonly CellBlock[] {
  const key = `${entry.group}`.normalize();
  const named = mesh.groups.filter(({ name }) => typeof entry.group === 'string' && name.normalize() === key);
  const matches = named.length > 0 ? named : mesh.groups.filter(({ tag }) => `${tag}` === key);
  const nodeSet = matches.find(({ isNodeSet }) => isNodeSet);
  if (nodeSet) {
    const marks = new Uint8Array(mesh.nodeCount);
    for (const node of mesh.groupNodes(checkNotEmpty(nodeSet, entry.group))) marks[node] = 1;
    return groupOfNodes(mesh, marks).blocks;
  }
  const dimensions = matches.map(({ dimension }) => dimension);
  const lower = dimensions.filter((dimension) => dimension < mesh.dimension);
  const dimension = lower.length > 0 ? Math.max(...lower) : (dimensions[0] ?? mesh.dimension - 1);
  return inEntry(entry, 'boundary ', () => checkNotEmpty(mesh.group(entry.group, { dimension }), entry.group).blocks);
}

/** What a total load is spread over: the facets of a group, or else what it has. */
export function spreadCells(mesh: Mesh, entry: Entry & { group: Group }): readonly CellBlock[] {
  const hasFacets = mesh.groups.some(({ name, dimension }) => name === entry.group && dimension === mesh.dimension - 1);
  if (hasFacets) return loadedFacets(mesh, entry);
  const nodeSet = mesh.groups.find(({ name, tag, isNodeSet }) => isNodeSet && [name, tag].includes(entry.group));
  return nodeSet?.blocks ?? fixedCells(mesh, entry);
}

function checkNotEmpty(group: MeshGroup, key: Group): MeshGroup {
  if (group.blocks.some(({ connectivity }) => connectivity.length > 0)) return group;
  throw new InputError(`group ${JSON.stringify(key)} is empty. Check which entities the geometry puts in it.`);
}

/**
 * The cells of each material. A material without a group fills what the others leave; where groups overlap, the later
 * one wins. Materials that are left with no cell are left out.
 */
export function cellsOfMaterials<Material extends Entry & { readonly group?: Group | undefined }>(
  mesh: Mesh,
  materials: readonly Material[],
): { material: Material; blocks: readonly CellBlock[] }[] {
  const { dimension } = mesh;
  if (materials.length === 0) throw new InputError('The problem has no material. Add one.');
  const owners = new Int32Array(mesh.cellCount).fill(materials.findLastIndex(({ group }) => group === undefined));
  for (const [index, material] of materials.entries()) {
    const { group } = material;
    if (group === undefined) continue;
    const { cells = [] } = inEntry(material, 'material ', () => checkNotEmpty(mesh.group(group, { dimension }), group));
    for (const cell of cells) owners[cell] = index;
  }

  const cellsOf = (owner: number): Int32Array => {
    const owned = new Uint8Array(owners.length);
    for (let cell = 0; cell < owners.length; cell++) if (owners[cell] === owner) owned[cell] = 1;
    return indicesOf(owned);
  };
  const blocksOf = (cells: Int32Array): readonly CellBlock[] =>
    cells.length === mesh.cellCount
      ? mesh.blocks
      : mesh.group({ dimension, tag: 0, name: '', blocks: [], cells }, { dimension }).blocks;

  const bare = cellsOf(-1);
  if (bare.length > 0) {
    const home = mesh.groups.find(({ cells }) => cells?.includes(bare[0]));
    const where = describePoint(new Region(mesh, blocksOf(bare.slice(0, 1))).points({ degree: () => 1 }), 0, dimension);
    throw new InputError(
      `${bare.length} of the ${mesh.cellCount} cells have no material, such as the one at ${where}. ` +
        `Add a material ${home ? `for group ${JSON.stringify(home.name || home.tag)}, or one ` : ''}without a group, which fills the rest.`,
      materials[materials.length - 1].place,
    );
  }
  return materials
    .map((material, index) => ({ material, blocks: blocksOf(cellsOf(index)) }))
    .filter(({ blocks }) => blocks.length > 0);
}
