import { readMsh } from '../io/msh/read.js';
import type { MeshFormat } from './format.js';

export const msh: MeshFormat = {
  name: 'a Gmsh mesh',
  extensions: ['.msh', '.msh2', '.msh4'],
  isGeometry: false,
  read: async (path, { faces, onWarning }, host) => readMsh(await host.read(path), { file: path, faces, onWarning }),
};
