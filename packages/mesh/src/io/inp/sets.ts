import { InputError, type Place } from '@mor/core';
import { cellKind, type CellType } from '../../cells/kinds.js';
import { type Card, forEachLine, label, required } from './cards.js';
import { faceNamed } from './element-types.js';
import type { Model } from './model.js';
import type { Kind, Scope } from './scope.js';

/** Reads an `*NSET` or an `*ELSET`, which adds to a set of the same name. */
export function readSet(card: Card, scope: Scope, model: Model): void {
  const kind = card.keyword === 'NSET' ? 'node' : 'element';
  const { parameters } = card;
  const set = scope[kind].set(required(card, card.keyword));
  const owner = parameters.has('INSTANCE') ? scope.instance(required(card, 'INSTANCE'), card.place) : scope;
  if (kind === 'node' && parameters.has('ELSET')) {
    for (const element of members(owner, 'element', required(card, 'ELSET'), card.place, model))
      for (const node of model.nodesOf(element)) set.add(node);
  }
  const isRange = [...parameters.keys()].some((name) => name.startsWith('GEN'));
  forEachLine(card, (fields, place) => {
    if (isRange) return addRange(fields, place, owner[kind].numbers, set);
    for (const field of fields)
      if (field) for (const member of members(owner, kind, field, place, model)) set.add(member);
  });
}

function members(scope: Scope, kind: Kind, field: string, place: Place, model: Model): Iterable<number> {
  const found = scope.resolve(kind, field, place);
  if (!found) model.doubt(`a set or a surface lists ${kind}s that the deck does not define. They are left out.`, place);
  return found ?? [];
}

/** A range may pass over labels that are not in use. */
function addRange(fields: string[], place: Place, numbers: Map<number, number>, set: Set<number>): void {
  const [first, last = first, step = 1] = fields.map((field) => label(field, place));
  if (fields.length > 3 || last < first || step < 1)
    throw new InputError(
      'GENERATE takes a first number, a last one that is no smaller, and a step. Mend this line.',
      place,
    );
  if ((last - first) / step > numbers.size) {
    for (const [id, number] of numbers) if (id >= first && id <= last && (id - first) % step === 0) set.add(number);
  } else for (let id = first; id <= last; id += step) if (numbers.has(id)) set.add(numbers.get(id)!);
}

/** Reads a `*SURFACE`. One of nodes is a node set. Returns the names of the element sets that it uses. */
export function readSurface(card: Card, scope: Scope, model: Model, dimension: number): string[] {
  const name = required(card, 'NAME');
  const type = (card.parameters.get('TYPE') ?? 'ELEMENT').toUpperCase();
  if (type === 'NODE') {
    // A node set of the same name is another thing.
    const set = scope.node.set(scope.node.sets.has(name.toUpperCase()) ? `${name} (surface)` : name);
    forEachLine(card, ([field], place) => {
      for (const node of members(scope, 'node', field, place, model)) set.add(node);
    });
    return [];
  }
  const leaveOut = (reason: string, place: Place): void =>
    model.doubt(`surface "${name}" is left out: ${reason}`, place);
  if (type !== 'ELEMENT' || card.parameters.has('COMBINE') || card.parameters.has('CROP')) {
    leaveOut('only lists of element faces or of nodes are read.', card.place);
    return [];
  }

  const faces: number[] = [];
  const used: string[] = [];
  let isWhole = true;
  let exterior: Set<string> | undefined;
  forEachLine(card, ([field, side = ''], place) => {
    used.push(field);
    const elements = field === '' ? scope.element.numbers.values() : members(scope, 'element', field, place, model);
    for (const element of elements) {
      const { cell, name: typeName } = model.blockOf(element).type;
      if (cellKind(cell).nodes[0].length < dimension) {
        faces.push(element);
        continue;
      }
      const named = side === '' ? cellKind(cell).faces : [faceNamed(cell, side)];
      for (const face of named) {
        if (!face && !/^S(POS|NEG|P|N)$/i.test(side))
          throw new InputError(
            `a ${typeName} element has no face "${side}". Its faces are S1 to S${cellKind(cell).faces.length}.`,
            place,
          );
        if (!face) {
          leaveOut('it has the flat sides of plane elements.', place);
          isWhole = false;
          continue;
        }
        const nodes = nodesOfFace(model, element, face);
        const corners = cornersOf(face.type, nodes);
        if (corners.length < dimension) continue;
        if (side === '' && !(exterior ??= exteriorFaces(model, dimension)).has(corners.join())) continue;
        faces.push(model.addCell(face.type, nodes, place));
      }
    }
  });
  if (isWhole) for (const face of faces) scope.surface.set(name).add(face);
  return used;
}

function nodesOfFace(model: Model, element: number, face: { nodes: readonly number[] }): Int32Array {
  const nodes = model.nodesOf(element);
  return Int32Array.from(face.nodes, (a) => nodes[a]);
}

const cornersOf = (type: CellType, nodes: Int32Array): number[] =>
  [...new Set(nodes.subarray(0, cellKind(type).polytope.vertices.length))].sort((a, b) => a - b);

/** The corners of the faces that only one element has. */
function exteriorFaces(model: Model, dimension: number): Set<string> {
  const faces = new Set<string>();
  for (const { type, first, nodes } of model.blocks) {
    const cell = cellKind(type.cell);
    if (cell.nodes[0].length < dimension) continue;
    for (let element = first; element < first + nodes.length / cell.nodes.length; element++) {
      for (const face of cell.faces) {
        const key = cornersOf(face.type, nodesOfFace(model, element, face)).join();
        if (!faces.delete(key)) faces.add(key);
      }
    }
  }
  return faces;
}
