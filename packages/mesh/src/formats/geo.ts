import { showMessage } from '../gmsh/messages.js';
import { GeoSources } from '../gmsh/sources.js';
import type { MeshFormat } from './format.js';

export const geo: MeshFormat = {
  name: 'a Gmsh geometry',
  extensions: ['.geo', '.geo_unrolled'],
  isGeometry: true,
  async read(path, { size, order, dimension, glue = false, guide, sizes, timeLimit = 600, onWarning }, host) {
    const script = await host.read(path);
    const sources = await GeoSources.gather(host.filesAround(path), script);
    const { mesh, warnings } = await host.mesh(sources, { size, order, dimension, glue, guide, sizes }, timeLimit);
    for (const warning of warnings) onWarning?.(showMessage(warning, sources));
    return mesh;
  },
};
