import { InputError } from '@mor/core';
import { type Contact, findContacts } from '../inspect/contacts.js';
import { describeContacts, isHinge } from '../inspect/explain-contacts.js';
import { findTangle } from '../inspect/tangles.js';
import type { Mesh } from '../mesh.js';
import { mergeCoincidentNodes } from './merge-nodes.js';

const openContacts = (mesh: Mesh): Contact[] => findContacts(mesh).filter((contact) => !isHinge(contact));

/** Joins the coincident nodes of a mesh if that closes every contact. If not, `left` has the contacts. */
export function glueNodes(mesh: Mesh): { mesh: Mesh; left: Contact[] } {
  const contacts = openContacts(mesh);
  const refusal = { mesh, left: contacts };
  // Joining the nodes of parts that overlap would only tangle them.
  if (contacts.length === 0 || contacts.some(({ kind }) => kind === 'overlap')) return refusal;
  const merged = mergeCoincidentNodes(mesh);
  const left = merged === mesh ? contacts : openContacts(merged);
  return left.length > 0 || findTangle(merged)?.kind === 'inverted' ? refusal : { mesh: merged, left };
}

/** The error for parts that stay apart. */
export function unglued(mesh: Mesh, contacts: readonly Contact[], reason: string): InputError {
  const message = `glue could not join its parts: ${describeContacts(mesh, contacts)}. ${reason}`;
  return new InputError(message, { file: mesh.source });
}
