import { InputError } from '@mor/core';
import {
  type CellBlock,
  countCells,
  indicesWhere,
  isAscending,
  positionsIn,
  renumberNodes,
  selectCells,
  usedNodes,
} from '../../blocks.js';
import { referenceElement } from '../../elements/reference-element.js';
import { isFace } from '../../face-tags.js';
import { describeGroup, GROUP_KINDS, type MeshGroup } from '../../groups.js';
import { findBadCell } from '../../inspect/bad-cell.js';
import { IntList } from '../../int-list.js';
import { Mesh } from '../../mesh.js';
import { mergeRepeats } from '../../topology/repeats.js';
import { alongAxes, explainAxes, findAxes } from '../plane.js';
import { explainEmptyGroups, explainUngrouped } from './omissions.js';
import type { ElementList, Records } from './records.js';

/** How far a node may lie off the line or plane of its mesh, relative to the mesh's size. */
const FLATNESS = 1e-9;

const asBlock = ({ type, nodes }: ElementList): CellBlock => ({ type, connectivity: nodes.toArray() });

/** Makes a checked mesh from the records of a file. A caller that `mendsCurves` gets folded curved cells too. */
export function assembleMesh(records: Records, warn: (message: string) => void, { mendsCurves = false } = {}): Mesh {
  const { scanner } = records;
  const source = scanner.file;
  const lists = [0, 1, 2, 3].map((dimension) =>
    [...records.elements.values()].filter(({ type }) => referenceElement(type).dimension === dimension),
  );
  const dimension = lists.findLastIndex((ofDimension) => ofDimension.length > 0);
  if (dimension < 1) {
    throw new InputError(
      'there are no cells in this mesh. Mesh a curve, surface or volume, and put it in a physical group.',
      {
        file: source,
      },
    );
  }
  const { order } = referenceElement(lists[dimension][0].type);
  const odd = lists
    .slice(1)
    .flat()
    .find(({ type }) => referenceElement(type).order !== order);
  if (odd) {
    const message = `${odd.type} and ${lists[dimension][0].type} elements do not join up. Give all elements the same order.`;
    throw scanner.error(message, odd.positions.toArray()[0]);
  }

  const domain = mergeRepeats(lists[dimension].map(asBlock));
  const kept = usedNodes(domain.blocks, records.nodeCount);
  const numbers = positionsIn(kept, records.nodeCount);
  const renumber = (blocks: CellBlock[]): CellBlock[] =>
    kept.length === records.nodeCount ? blocks : renumberNodes(blocks, numbers);
  const found = findAxes(records.coordinates, kept, dimension, FLATNESS);
  if ('stray' in found) {
    const message = explainStray(records.coordinates, found.stray, dimension);
    throw scanner.error(message, records.nodePositions.toArray()[found.stray]);
  }
  const renaming = explainAxes(found.axes);
  if (renaming) warn(renaming);

  const emptied = explainEmptyGroups(records);
  const ungrouped = explainUngrouped(records, dimension);
  for (const omission of [emptied, ungrouped]) if (omission) warn(omission);
  const groups = lists.flatMap((ofDimension, groupDimension) =>
    [...membersByTag(records, ofDimension, groupDimension)].flatMap(([tag, members]): MeshGroup[] => {
      const group = { dimension: groupDimension, tag, name: records.names[groupDimension].get(tag) ?? '', blocks: [] };
      if (groupDimension === dimension && members.length > 0)
        return [{ ...group, cells: distinctCells(members, domain.cellOf) }];
      const listed = mergeRepeats(selectCells(ofDimension.map(asBlock), members)).blocks;
      const blocks = renumber(listed);
      const loss = explainLoss(group, countCells(listed), countCells(blocks), dimension);
      if (loss && !emptied && !isFace(group)) warn(loss);
      return blocks.length > 0 ? [{ ...group, blocks }] : [];
    }),
  );
  const nodes = alongAxes(records.coordinates, kept, found.axes);
  const mesh = new Mesh({ dimension, nodes, blocks: renumber(domain.blocks), groups, source });
  const bad = findBadCell(mesh, mendsCurves && order > 1);
  if (bad) {
    const positions = lists[dimension].flatMap((list) => [...list.positions.toArray()]);
    throw scanner.error(bad.message, positions[domain.cellOf.indexOf(bad.cell)]);
  }
  return mesh;
}

/** The elements of each physical group of one dimension, by ascending tag. */
function membersByTag(records: Records, lists: ElementList[], dimension: number): Map<number, Int32Array> {
  const members = new Map([...records.names[dimension].keys()].map((tag) => [tag, new IntList()]));
  const listOf = (tag: number): IntList => members.get(tag) ?? members.set(tag, new IntList()).get(tag)!;
  const targets: IntList[][] = Array.from({ length: records.labels.length });
  let element = 0;
  for (const list of lists) {
    const labels = list.labels.toArray();
    for (let i = 0; i < labels.length; i++, element++) {
      const groups = (targets[labels[i]] ??= records.labels[labels[i]].map(listOf));
      for (let g = 0; g < groups.length; g++) groups[g].push(element);
    }
  }
  return new Map([...members].sort(([a], [b]) => a - b).map(([tag, list]) => [tag, list.toArray()]));
}

function distinctCells(elements: Int32Array, cellOf: Int32Array): Int32Array {
  const cells = new Int32Array(elements.length);
  for (let i = 0; i < cells.length; i++) cells[i] = cellOf[elements[i]];
  if (isAscending(cells)) return cells;
  cells.sort();
  return indicesWhere(cells.length, (i) => cells[i] !== cells[i - 1]).map((i) => cells[i]);
}

function explainLoss(group: MeshGroup, listed: number, kept: number, dimension: number): string | undefined {
  const kind = GROUP_KINDS[group.dimension];
  const subject = `${kind} group ${describeGroup(group)}`;
  if (listed === 0) return `${subject} has no elements, and is left out.`;
  if (kept === listed) return undefined;
  const part = kept === 0 ? `${subject} is` : `${listed - kept} of the ${listed} elements of ${subject} are`;
  return `${part} not on the domain, and left out. Put the ${GROUP_KINDS[dimension]} that it bounds in a physical group, or embed the ${kind} in the domain.`;
}

function explainStray(coordinates: Float64Array, node: number, dimension: number): string {
  const point = `the node at (${coordinates.subarray(3 * node, 3 * node + 3).join(', ')})`;
  return dimension === 2
    ? `a 2D mesh must lie in a plane x, y or z = constant, and ${point} does not. Shells are not supported. Turn the geometry, or for a solid add a Physical Volume and mesh in 3D.`
    : `a 1D mesh must run along the x axis, and ${point} is off its line. Turn the geometry, or for a region add a Physical Surface and mesh in 2D.`;
}
