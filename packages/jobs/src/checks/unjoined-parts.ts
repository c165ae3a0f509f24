import { InputError, withPlace } from '@mor/core';
import { contactWarnings, describeContacts, findContacts } from '@mor/mesh/internal';
import type { Study } from '../study.js';
import type { Check } from './check.js';

/** The levels of a study are meshes of one geometry, so the first speaks for all. */
const checked = new WeakSet<Study>();

/** Parts that touch or overlap but share no nodes, or that hang together by a point or an edge. */
export const unjoinedParts: Check = {
  mesh(mesh, study, log) {
    const { toml } = study;
    if (toml.value('mesh', 'glue') === false || checked.has(study)) return;
    checked.add(study);
    const file = mesh.source;
    const contacts = findContacts(mesh);
    const twice = contacts.filter(({ kind, parts }) => kind === 'overlap' && parts[0] === parts[1]);
    if (twice.length > 0) {
      throw new InputError(`${describeContacts(mesh, twice)}. Mend the geometry, so that no place is in it twice.`, {
        file,
      });
    }
    // NeuROM's format has no [mesh] to put the key in.
    const cures = toml.value('mesh')
      ? { join: 'set glue = true in [mesh]', silence: 'set glue = false in [mesh]' }
      : { join: 'add Coherence; to the geometry, before its physical groups' };
    for (const warning of contactWarnings(mesh, contacts, cures)) log.warn(withPlace(warning, { file }));
  },
};
