import { didYouMean, InputError } from '@mor/core';
import { type CellBlock, countCells, firstOutOfRange, isAscending, selectCells } from './blocks.js';
import { referenceElement } from './elements/reference-element.js';
import { firstCorners, NodeSetIndex } from './topology/node-set-index.js';

/** A physical group: named cells of the domain, or faces, edges or points of it. */
export interface MeshGroup {
  readonly dimension: number;
  readonly tag: number;
  /** Empty if the group has only a tag. */
  readonly name: string;
  readonly blocks: readonly CellBlock[];
  /** For a group of the mesh's own dimension, the numbers of its cells, in the order of `blocks`. */
  readonly cells?: Int32Array | undefined;
  /**
   * @internal Points that are a deck's node set. A support holds them all, where the facets of the same name would miss
   * some, and they stand for the edges, faces and cells between them too.
   */
  readonly isNodeSet?: boolean | undefined;
}

/** What Gmsh calls a group of each dimension. */
export const GROUP_KINDS = ['point', 'curve', 'surface', 'volume'];

/** A group as messages name it. */
export function describeGroup({ name, tag }: MeshGroup): string {
  return name === '' ? `${tag}` : `"${name}" (${tag})`;
}

const MAX_LISTED_GROUPS = 40;

function listGroups(groups: readonly MeshGroup[]): string {
  return GROUP_KINDS.flatMap((kind, dimension) => {
    const names = groups.filter((group) => group.dimension === dimension).map(describeGroup);
    if (names.length > MAX_LISTED_GROUPS) names.push(`${names.splice(MAX_LISTED_GROUPS - 1).length} more`);
    if (names.length <= 1) return names.map((name) => `Its ${kind} group is ${name}.`);
    return `Its ${kind} groups are ${names.slice(0, -1).join(', ')} and ${names.at(-1)}.`;
  }).join(' ');
}

/** The one group with a name or tag. Digits that are no group's name count as a tag. */
export function findGroup(
  groups: readonly MeshGroup[],
  key: string | number,
  dimension: number | undefined,
  source = 'the mesh',
): MeshGroup {
  const matching = (among: readonly MeshGroup[]): MeshGroup[] => {
    // An accent can be one character or two, depending on the editor.
    const named = among.filter(
      ({ name }) => name !== '' && typeof key === 'string' && name.normalize() === key.normalize(),
    );
    return named.length > 0 ? named : among.filter(({ tag }) => `${tag}` === `${key}`);
  };
  const candidates = groups.filter((group) => dimension === undefined || group.dimension === dimension);
  const found = matching(candidates);
  if (found.length === 1) return found[0];

  const asked = `group ${typeof key === 'string' ? `"${key}"` : key}`;
  if (found.length > 1) {
    throw new InputError(
      `${asked} is ambiguous in ${source}.\n${listGroups(found)} Give each a name of its own and use that, or use a tag that only one has.`,
    );
  }
  if (groups.length === 0 && /\.(inp|vt[uk]|mesh)$/i.test(source))
    throw new InputError(
      `${asked} is not in ${source}, which has no groups. Select it by position, in the job's [groups].`,
    );
  if (groups.length === 0) {
    const loss = /\.msh\d?$/i.test(source)
      ? ' If the geometry has groups, MSH 2.2 lost them to Mesh.SaveAll: save it without that, or as MSH 4.1.'
      : '';
    throw new InputError(
      `${asked} is not in ${source}, which has no physical groups. Add one to the geometry, such as Physical Curve("wall") = {1}; or to a job's [groups], such as wall = { boundary = "x == 0" }.${loss}`,
    );
  }
  const kind = dimension === undefined ? '' : `${GROUP_KINDS[dimension]} `;
  const [elsewhere] = matching(groups);
  const problem = elsewhere
    ? `${asked} of ${source} is a ${GROUP_KINDS[elsewhere.dimension]} group, where a ${kind}group is needed.`
    : `${asked} is not in ${source}.`;
  const choices = candidates.length > 0 ? listGroups(candidates) : `It has no ${kind}groups. ${listGroups(groups)}`;
  const names = candidates.map(({ name }) => name).filter((name) => name !== '');
  throw new InputError(`${problem}\n${choices}${typeof key === 'string' ? didYouMean(key, names) : ''}`);
}

/** Gives a group of domain cells both `blocks` and `cells`, from whichever it has. */
export function completeGroup(group: MeshGroup, domain: readonly CellBlock[], file: string | undefined): MeshGroup {
  const given = group.cells ?? findCells(domain, group.blocks);
  if (firstOutOfRange(given, countCells(domain)) >= 0) {
    throw new InputError(`group ${describeGroup(group)} has a cell that is not in the mesh.`, { file });
  }
  if (group.cells?.length === countCells(group.blocks)) return group;
  const cells = isAscending(given) ? given : Int32Array.from(new Set(given)).sort();
  return { ...group, cells, blocks: selectCells(domain, cells) };
}

function findCells(domain: readonly CellBlock[], wanted: readonly CellBlock[]): Int32Array {
  const width = Math.max(...[...domain, ...wanted].map(({ type }) => referenceElement(type).vertexCount));
  const index = new NodeSetIndex(countCells(domain), width);
  const numbers = (blocks: readonly CellBlock[], method: 'add' | 'find'): Int32Array => {
    const found = new Int32Array(countCells(blocks));
    let cell = 0;
    for (const { type, connectivity } of blocks) {
      const { nodeCount, vertexCount } = referenceElement(type);
      const corners = firstCorners(vertexCount);
      for (let at = 0; at < connectivity.length; at += nodeCount)
        found[cell++] = index[method](connectivity, at, corners);
    }
    return found;
  };
  const cellOf = new Int32Array(countCells(domain));
  numbers(domain, 'add').forEach((set, cell) => (cellOf[set] = cell));
  return numbers(wanted, 'find').map((set) => (set < 0 ? -1 : cellOf[set]));
}
