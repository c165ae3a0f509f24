import { meshOfPieces } from '../io/vtk/pieces.js';
import { parseLegacyVtk } from '../io/vtk/read-legacy.js';
import { parseVtu } from '../io/vtk/read-xml.js';
import { type MeshFormat, remarksOn } from './format.js';

export const vtk: MeshFormat = {
  name: 'a VTK grid',
  extensions: ['.vtu', '.vtk'],
  isGeometry: false,
  async read(path, options, host) {
    const bytes = await host.read(path);
    // People give either name to either kind of file.
    const first = bytes.subarray(0, 256).find((byte) => byte > 32 && byte < 128);
    const isXml = first === '<'.charCodeAt(0) || (first !== '#'.charCodeAt(0) && /\.vtu$/i.test(path));
    if (!isXml) return meshOfPieces([parseLegacyVtk(bytes, path)], path, remarksOn(path, options));
    const { pieces, version } = parseVtu(bytes, path);
    return meshOfPieces(pieces, path, remarksOn(path, options), version < 2.1);
  },
};
