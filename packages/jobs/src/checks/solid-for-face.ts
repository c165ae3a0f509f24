import type { Check } from './check.js';

const CAD_FILE = /\.(ste?p|ige?s|brep)$/i;

/** The solids and the faces of a CAD file are both numbered from 1, but only the solids are groups. */
export const solidForFace: Check = {
  mesh(mesh, { toml }, log) {
    const boundaries = toml.value('boundary');
    if (!CAD_FILE.test(mesh.source ?? '') || !Array.isArray(boundaries)) return;
    for (const index of boundaries.keys()) {
      const path = ['boundary', index, 'group'];
      const tag = toml.value(...path);
      if (typeof tag !== 'number') continue;
      if (!mesh.groups.some((group) => group.tag === tag && group.dimension === mesh.dimension)) continue;
      const text =
        `boundary group ${tag} is the whole of part ${tag}, and not the face with that tag. ` +
        `For the face, name it in [groups] with { faces = [${tag}] }. If the part is meant, write group = "${tag}".`;
      log.warn(toml.message(path, text));
    }
  },
};
