// A mesh that is read with `faces` has a group for each face of its geometry: each surface in 3D, each curve in 2D.
import { referenceElement } from './elements/reference-element.js';
import type { MeshGroup } from './groups.js';
import type { Records } from './io/msh/records.js';

/** The group of face n has this tag plus n. */
export const FACE_TAGS = 2e9;

/** Whether a group stands for a face of the geometry, and is none of the user's. */
export function isFace({ tag }: Pick<MeshGroup, 'tag'>): boolean {
  return tag >= FACE_TAGS;
}

/** Puts each element that is one dimension below the domain into the group of its face or, with `all`, each lower one too. */
export function tagFaces({ elements, labels, entities }: Records, all = false): void {
  const dimension = Math.max(...[...elements.values()].map(({ type }) => referenceElement(type).dimension));
  for (const [label, entity] of entities) {
    const own = labels[label].filter((tag) => tag !== FACE_TAGS);
    const isTagged = all ? entity.dimension < dimension : entity.dimension === dimension - 1;
    labels[label] = isTagged ? [...own, FACE_TAGS + entity.tag] : own;
  }
}
