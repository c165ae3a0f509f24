import type { Check } from './check.js';

/** A group from `[groups]` that the mesh's cells do not match. */
export const misfitGroup: Check = {
  mesh(mesh, { body }, log) {
    if ('mesh' in body) for (const warning of body.misfits?.(mesh) ?? []) log.warn(warning);
  },
};
