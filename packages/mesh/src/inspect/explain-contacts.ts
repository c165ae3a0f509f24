import { describeGroup } from '../groups.js';
import type { Mesh } from '../mesh.js';
import type { Contact, Part } from './contacts.js';
import { longestSide, showPoint } from './words.js';

const MAX_SHOWN = 3;

/** Whether parts meet only at a point or along an edge, which no gluing mends. */
export const isHinge = ({ kind }: Contact): boolean => kind === 'point' || kind === 'edge';

/** Says which parts meet, how and where, for the first few contacts. */
export function describeContacts(mesh: Mesh, contacts: readonly Contact[]): string {
  const extent = longestSide(mesh.bounds());
  // Of many fins on one base, one tells all.
  const alike = new Map(contacts.map((contact) => [describe(contact, ''), contact]));
  const shown = [...alike.values()]
    .slice(0, MAX_SHOWN)
    .map((contact) => describe(contact, showPoint(contact.point, extent)));
  const rest = contacts.length - shown.length;
  return (
    shown.join('; ') +
    (rest > 0 ? `, and there ${rest > 1 ? `are ${rest} more such places` : 'is 1 more such place'}` : '')
  );
}

function describe({ kind, parts: [first, second] }: Contact, place: string): string {
  const name = ({ group }: Part): string => (group ? describeGroup(group) : 'the mesh');
  if (first === second) return `${name(first)} ${kind === 'crack' ? 'has a crack' : 'overlaps itself'} near ${place}`;
  const apart = (part: Part): string => (part.group ? name(part) : 'the cells in no group');
  const both = first.group === second.group ? `two pieces of ${name(first)}` : `${apart(first)} and ${apart(second)}`;
  if (kind === 'point') return `${both} are joined only at the point ${place}`;
  if (kind === 'edge') return `${both} are joined only along an edge, through ${place}`;
  if (kind === 'overlap') return `${both} overlap near ${place}`;
  return `${both} touch near ${place}${first.piece === second.piece ? ', and are joined only elsewhere' : ''}`;
}

/** What the user would do, in the terms of a job or a call. */
interface Cures {
  readonly join: string;
  readonly silence?: string;
}

/** What to warn of. Cracks within a part draw no warning. */
export function contactWarnings(mesh: Mesh, contacts: readonly Contact[], { join, silence }: Cures): string[] {
  const otherwise = silence ? ` If it is meant, ${silence}.` : '';
  const unjoined = contacts.filter((contact) => contact.kind !== 'crack' && !isHinge(contact));
  const hinges = contacts.filter(isHinge);
  const warnings: string[] = [];
  if (unjoined.length > 0) {
    warnings.push(
      `${describeContacts(mesh, unjoined)}. The parts share no nodes there, so no heat or force passes between them. ` +
        `To join them, ${join}.${otherwise}`,
    );
  }
  if (hinges.length > 0) {
    warnings.push(
      `${describeContacts(mesh, hinges)}. Such a joint is a hinge, and what passes through it depends on the element size. ` +
        `Give the parts a common ${mesh.dimension === 3 ? 'surface' : 'curve'}.${otherwise}`,
    );
  }
  return warnings;
}
