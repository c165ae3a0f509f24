import type { Meshed } from '../gmsh/mesh-geometry.js';
import { showMessage } from '../gmsh/messages.js';
import { GeoSources } from '../gmsh/sources.js';
import type { MeshFormat, MeshHost, MeshOptions } from './format.js';

export const geo: MeshFormat = {
  name: 'a Gmsh geometry',
  extensions: ['.geo', '.geo_unrolled'],
  isGeometry: true,
  hasVariables: true,
  async read(path, options, host) {
    const script = await host.read(path);
    const sources = await GeoSources.gather(host.filesAround(path), script, options.variables);
    const { mesh, warnings } = await meshWith(host, sources, options);
    for (const warning of warnings) options.onWarning?.(showMessage(warning, sources));
    return mesh;
  },
};

/** Hands Gmsh the options that are its own. */
export function meshWith(host: MeshHost, sources: GeoSources, options: MeshOptions): Promise<Meshed> {
  const { size, order, dimension, glue = false, guide, sizes, faces, entities, timeLimit = 600 } = options;
  return host.mesh(sources, { size, order, dimension, glue, guide, sizes, faces, entities }, timeLimit);
}
