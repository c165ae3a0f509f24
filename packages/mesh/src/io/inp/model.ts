import { InputError, type Place } from '@mor/core';
import { IntList } from '../../int-list.js';
import { roughly } from '../../limits.js';
import { referenceElement } from '../../elements/reference-element.js';
import { CellList } from '../cell-list.js';
import { type Card, forEachLine, label, real, required } from './cards.js';
import { type ElementType, elementType } from './element-types.js';
import type { Move } from './instances.js';
import type { Middles } from './middles.js';
import type { Scope } from './scope.js';

/** A `Map` or a `Set` holds a little more than this. */
const MAX_LABELS = 16_000_000;

/** The elements of one `*ELEMENT` card. */
export interface ElementBlock {
  readonly type: ElementType;
  readonly place: Place;
  /** The number of the first. */
  readonly first: number;
  /** As the deck gives them, but in Gmsh's order. */
  readonly nodes: IntList;
}

/** The nodes and elements of all instances, numbered from 0. Faces follow the elements in `cells`. */
export class Model {
  readonly coordinates: number[] = [];
  readonly blocks: ElementBlock[] = [];
  readonly cells = new CellList((message, cell) => new InputError(message, this.placeOf(cell)));
  /** Faults that the solvers pass over too, each with its first place. */
  readonly doubts = new Map<string, Place>();
  private readonly blockNumbers = new IntList();
  private readonly files: (string | undefined)[] = [];
  private readonly lines: (number | undefined)[] = [];

  doubt(message: string, place: Place): void {
    if (!this.doubts.has(message)) this.doubts.set(message, place);
  }

  /** Adds an element or a face that is written at `place`. */
  addCell(type: ElementType['cell'], nodes: Int32Array, { file, line }: Place): number {
    if (this.cells.count >= MAX_LABELS) throw tooMany('elements', { file, line });
    this.files.push(file);
    this.lines.push(line);
    return this.cells.add(type, nodes);
  }

  blockOf(element: number): ElementBlock {
    return this.blocks[this.blockNumbers.toArray()[element]];
  }

  nodesOf(element: number): Int32Array {
    const { type, first, nodes } = this.blockOf(element);
    const count = referenceElement(type.cell).nodeCount;
    return nodes.toArray().subarray((element - first) * count, (element - first + 1) * count);
  }

  readNodes(card: Card, scope: Scope, move?: Move): void {
    const { coordinates } = this;
    const { numbers } = scope.node;
    if (!/^R?$/i.test(card.parameters.get('SYSTEM') ?? ''))
      throw new InputError('cylindrical and spherical coordinates are not read. Give x, y and z.', card.place);
    const set = card.parameters.has('NSET') ? scope.node.set(required(card, 'NSET')) : undefined;
    const point = [0, 0, 0];
    forEachLine(card, (fields, place) => {
      const id = label(fields[0], place);
      for (let k = 0; k < 3; k++) point[k] = real(fields[k + 1] ?? '', place);
      // A normal may follow the coordinates, but so many numbers without a point are the trace of decimal commas.
      if (fields.length > 4 && !fields.some((field) => field.includes('.')))
        throw new InputError('a node has at most three coordinates. Write numbers with a decimal point.', place);
      move?.(point);
      const node = numbers.get(id) ?? coordinates.length / 3;
      if (node >= MAX_LABELS) throw tooMany('nodes', place);
      if (3 * node < coordinates.length && point.some((x, k) => x !== coordinates[3 * node + k]))
        this.doubt('a node is given again with other coordinates, and the last ones count.', place);
      for (let k = 0; k < 3; k++) coordinates[3 * node + k] = point[k];
      numbers.set(id, node);
      set?.add(node);
    });
  }

  readElements(card: Card, scope: Scope, middles?: Middles): void {
    const given = typeOf(card);
    const type = middles?.raise(given) ?? given;
    const count = type.order.length;
    const block = { type, place: card.place, first: this.cells.count, nodes: new IntList() };
    const set = card.parameters.has('ELSET') ? scope.element.set(required(card, 'ELSET')) : undefined;
    const nodes = new Int32Array(referenceElement(type.cell).nodeCount);
    const wrongCount = (found: number, place: Place): InputError =>
      new InputError(
        `a ${type.name} element has ${count} nodes, but this one has ${found}. Mend it, or its TYPE.`,
        place,
      );
    let entries: string[] = [];
    let start = card.place;
    forEachLine(card, (fields, place) => {
      // An element may go on in the next line, and CalculiX needs no comma for that.
      if (entries.length === 0) start = place;
      const before = entries.length;
      entries = before === 0 ? fields : entries.concat(fields);
      if (entries.length <= count) return;
      if (entries.length > count + 1) {
        if (before > 0) throw wrongCount(before - 1, start);
        this.doubt(
          `${type.name} elements list more than their ${count} nodes, and the rest are passed over. Check the TYPE.`,
          start,
        );
      }
      const id = label(entries[0], start);
      for (let a = 0; a < count; a++) {
        const node = scope.node.numbers.get(label(entries[a + 1], start));
        if (node === undefined)
          throw new InputError(`element ${id} uses node ${entries[a + 1]}, which no *NODE defines. Add it.`, start);
        nodes[type.order[a]] = node;
      }
      if (scope.element.numbers.has(id))
        throw new InputError(`two elements have the number ${id}. Give each its own.`, start);
      middles?.complete(type, nodes);
      const element = this.addCell(type.cell, nodes, start);
      scope.element.numbers.set(id, element);
      set?.add(element);
      this.blockNumbers.push(this.blocks.length);
      for (let a = 0; a < nodes.length; a++) block.nodes.push(nodes[a]);
      entries = [];
    });
    if (entries.length > 0) throw wrongCount(entries.length - 1, start);
    if (block.nodes.length > 0) this.blocks.push(block);
  }

  private placeOf(cell: number): Place {
    return { file: this.files[cell], line: this.lines[cell] };
  }
}

/** The type of the elements of an `*ELEMENT` card. */
export const typeOf = (card: Card): ElementType => elementType(required(card, 'TYPE'), card.place);

const tooMany = (what: string, place: Place): InputError =>
  new InputError(`the deck has more than ${roughly(MAX_LABELS)} ${what}. Mesh more coarsely.`, place);
