import { didYouMean, InputError } from '@mor/core';
import { type Card, forEachLine, MAX_CHARACTERS, real, required } from './cards.js';

/** Moves a point in place. */
export type Move = (point: number[]) => void;

/** A part in its place. */
export interface Instance {
  readonly name: string;
  /** Those of the part, and then its own. */
  readonly cards: readonly Card[];
  readonly move: Move;
}

/** Sorts the cards of a deck into its instances and the rest. */
export function findInstances(cards: readonly Card[]): { instances: Instance[]; rest: Card[] } {
  const parts = new Map<string, Card[]>();
  const placed: Card[][] = [];
  const rest: Card[] = [];
  let open = rest;
  for (const card of cards) {
    if (card.keyword === 'PART' || card.keyword === 'INSTANCE') {
      if (open !== rest) throw unclosed(open[0]);
      open = [card];
      if (card.keyword === 'INSTANCE') placed.push(open);
      else if (parts.has(nameOf(card))) throw repeated(card);
      else parts.set(nameOf(card), open);
    } else if (card.keyword === 'ENDPART' || card.keyword === 'ENDINSTANCE') open = rest;
    else open.push(card);
  }
  // Some programs write one part and no assembly.
  if (placed.length === 0 && parts.size === 1) return { instances: [], rest: [...parts.values(), rest].flat() };
  if (open !== rest) throw unclosed(open[0]);
  if (placed.length === 0 && parts.size > 1) {
    const [[first]] = parts.values();
    throw new InputError('the deck has several parts, but no *INSTANCE places one. Add an *ASSEMBLY.', first.place);
  }

  const names = new Set<string>();
  let characters = 0;
  const instances = placed.map(([card, ...own]) => {
    if (names.has(nameOf(card))) throw repeated(card);
    names.add(nameOf(card));
    const name = required(card, 'PART');
    const part = parts.get(name.toUpperCase());
    if (!part) {
      const known = [...parts.values()].map(([head]) => required(head, 'NAME'));
      throw new InputError(`there is no part "${name}". Define it with *PART.${didYouMean(name, known)}`, card.place);
    }
    for (const { data } of part) for (const { text } of data) characters += text.length;
    if (characters > MAX_CHARACTERS)
      throw new InputError('written out, the instances are longer than 1 GiB. Use fewer or coarser ones.', card.place);
    return { name: required(card, 'NAME'), cards: [...part, ...own], move: moveOf(card) };
  });
  return { instances, rest };
}

const nameOf = (card: Card): string => required(card, 'NAME').toUpperCase();

const unclosed = ({ keyword, place }: Card): InputError =>
  new InputError(`this *${keyword} has no *END ${keyword}. Add one, or copy the file again if it is cut short.`, place);

const repeated = (card: Card): InputError =>
  new InputError(`another *${card.keyword} is called "${required(card, 'NAME')}" too. Rename one.`, card.place);

/** A translation, and then a rotation by an angle in degrees about the axis through two points. */
function moveOf(card: Card): Move {
  const moves: Move[] = [];
  forEachLine(card, (fields, place) => {
    const values = fields.map((field) => real(field, place));
    const axis = [0, 1, 2].map((k) => values[3 + k] - values[k]);
    if (values.length <= 3 && moves.length === 0) {
      moves.push((point) => values.forEach((shift, k) => (point[k] += shift)));
    } else if (values.length === 7 && moves.length < 2 && (Math.hypot(...axis) > 0 || values[6] === 0)) {
      if (values[6] !== 0) moves.push(rotation(values.slice(0, 3), axis, values[6]));
    } else {
      const expected = 'a line with a translation, and then one with two distinct points on an axis and an angle';
      throw new InputError(`an instance takes ${expected}. Mend this line.`, place);
    }
  });
  return (point) => moves.forEach((move) => move(point));
}

/** Rodrigues' formula. */
function rotation(origin: number[], axis: number[], degrees: number): Move {
  const n = axis.map((x) => x / Math.hypot(...axis));
  // A quarter turn keeps a flat face exactly in its coordinate plane.
  const exact = (x: number): number => (degrees % 90 === 0 ? Math.round(x) : x);
  const cos = exact(Math.cos((degrees * Math.PI) / 180));
  const sin = exact(Math.sin((degrees * Math.PI) / 180));
  return (point) => {
    const v = point.map((x, k) => x - origin[k]);
    const along = n[0] * v[0] + n[1] * v[1] + n[2] * v[2];
    for (let k = 0; k < 3; k++) {
      const across = n[(k + 1) % 3] * v[(k + 2) % 3] - n[(k + 2) % 3] * v[(k + 1) % 3];
      point[k] = origin[k] + along * n[k] + cos * (v[k] - along * n[k]) + sin * across;
    }
  };
}
