import { InputError, type Place } from '@mor/core';
import { type CellBlock, countCells, positionsIn, renumberNodes, selectCells, usedNodes } from '../blocks.js';
import { referenceElement } from '../elements/reference-element.js';
import { GROUP_KINDS, type MeshGroup } from '../groups.js';
import { findBadCell } from '../inspect/bad-cell.js';
import { MAX_COORDINATE } from '../limits.js';
import { Mesh } from '../mesh.js';
import { mergeRepeats } from '../topology/repeats.js';
import { type CellList, NO_SHELLS } from './cell-list.js';
import { alongAxes, explainAxes, findAxes } from './plane.js';

/** How far a node may lie off the plane of a 2D mesh, relative to its size. These files often have single precision. */
const FLATNESS = 1e-6;

/** Some cells of a list. It gives a group for each dimension that they have. */
export interface ListedGroup {
  readonly name: string;
  readonly tag: number;
  readonly cells: Int32Array;
}

/** What a file holds, whatever its format. */
export interface Listing {
  readonly file: string;
  /** Three for each node. */
  readonly coordinates: Float64Array;
  readonly cells: CellList;
  readonly groups: readonly ListedGroup[];
}

/** Hears what a reader has to say. A note is no fault. */
export interface Remarks {
  /** `place` is the file that was asked for, unless it is given. */
  warn(message: string, place?: Place): void;
  note(message: string): void;
}

/**
 * Makes a checked mesh, whose domain is the distinct cells of the highest dimension. `numbers` has the new number of each
 * node, or -1 if the domain does not use it.
 */
export function buildMesh(listing: Listing, remarks: Remarks): { mesh: Mesh; numbers: Int32Array } {
  const { file, coordinates, cells } = listing;
  const lists = [0, 1, 2, 3].map((dimension) => cells.ofDimension(dimension));
  const dimension = lists.findLastIndex(({ blocks }) => blocks.length > 0);
  if (dimension < 1)
    throw new InputError('there are no cells in this file. Mesh the part, and save it again.', { file });
  refuseMixedOrders(lists.slice(1, dimension + 1).reverse(), cells);

  const listed = lists[dimension];
  const domain = mergeRepeats(listed.blocks);
  const repeats = listed.numbers.length - countCells(domain.blocks);
  if (repeats > 0) remarks.warn(`${repeats} of its cells repeat others, and count only once.`);
  if (cells.collapsed > 0)
    remarks.note(`${cells.collapsed} of its cells repeat corners, and are read as the simpler cells that they are.`);
  const kept = usedNodes(domain.blocks, coordinates.length / 3);
  const numbers = positionsIn(kept, coordinates.length / 3);
  const nodes = placeNodes(listing, kept, dimension, remarks);

  for (const [lower, { blocks }] of lists.slice(0, dimension).entries()) {
    const lost = countCells(blocks) - countCells(renumberNodes(blocks, numbers));
    if (lower === 0 || lost === 0) continue;
    remarks.warn(
      `${lost} of its ${GROUP_KINDS[lower]} cells are not on the ${dimension}D cells, and are left out. Shells and beams are not supported.`,
    );
  }
  const dimensions = new Uint8Array(cells.count);
  const places = new Int32Array(cells.count);
  lists.forEach((list, d) =>
    list.numbers.forEach((cell, place) => {
      dimensions[cell] = d;
      places[cell] = place;
    }),
  );
  const groups = listing.groups.flatMap(({ name, tag, cells: members }) =>
    lists.flatMap((list, d): MeshGroup[] => {
      const own = members.filter((cell) => dimensions[cell] === d).map((cell) => places[cell]);
      if (own.length === 0) return [];
      if (d === dimension) return [{ dimension, tag, name, blocks: [], cells: own.map((at) => domain.cellOf[at]) }];
      const blocks = renumberNodes(mergeRepeats(selectCells(list.blocks, own)).blocks, numbers);
      return blocks.length > 0 ? [{ dimension: d, tag, name, blocks }] : [];
    }),
  );
  const mesh = new Mesh({ dimension, nodes, blocks: renumberNodes(domain.blocks, numbers), groups, source: file });
  const bad = findBadCell(mesh, false);
  if (bad) throw cells.error(bad.message, listed.numbers[domain.cellOf.indexOf(bad.cell)]);
  return { mesh, numbers };
}

function refuseMixedOrders(lists: { blocks: CellBlock[]; numbers: Int32Array }[], cells: CellList): void {
  const { type: usual, order } = referenceElement(lists[0].blocks[0].type);
  for (const { blocks, numbers } of lists) {
    const odd = blocks.findIndex(({ type }) => referenceElement(type).order !== order);
    if (odd < 0) continue;
    const message = `${blocks[odd].type} and ${usual} cells do not join up. Give all cells the same order.`;
    throw cells.error(message, numbers[countCells(blocks.slice(0, odd))]);
  }
}

function placeNodes(
  { file, coordinates }: Listing,
  kept: Int32Array,
  dimension: number,
  remarks: Remarks,
): Float64Array {
  const show = (node: number): string => `(${coordinates.subarray(3 * node, 3 * node + 3).join(', ')})`;
  const isSound = (at: number): boolean => Math.abs(coordinates[at]) <= MAX_COORDINATE;
  const wild = kept.find((node) => !(isSound(3 * node) && isSound(3 * node + 1) && isSound(3 * node + 2)));
  if (wild !== undefined) throw new InputError(`a node lies at ${show(wild)}. Mend it, or mesh again.`, { file });
  const found = findAxes(coordinates, kept, dimension, FLATNESS);
  if ('stray' in found) {
    const problem =
      dimension === 2
        ? `its cells are surfaces, and the node at ${show(found.stray)} shows that they lie in no coordinate plane. Shells are not supported.`
        : `its cells are lines, and the node at ${show(found.stray)} shows that they do not run along x. Beams are not supported.`;
    throw new InputError(`${problem} ${NO_SHELLS}`, { file });
  }
  const renaming = explainAxes(found.axes);
  if (renaming) remarks.warn(renaming);
  return alongAxes(coordinates, kept, found.axes);
}

/** A group for each value that the cells have, by ascending value. */
export function groupsByValue(values: ArrayLike<number>): { tag: number; cells: Int32Array }[] {
  const members = new Map<number, number[]>();
  for (let cell = 0; cell < values.length; cell++) {
    const own = members.get(values[cell]);
    if (own) own.push(cell);
    else members.set(values[cell], [cell]);
  }
  return [...members].sort(([a], [b]) => a - b).map(([tag, cells]) => ({ tag, cells: Int32Array.from(cells) }));
}
