import { readMedit } from '../io/medit/read.js';
import { type MeshFormat, remarksOn } from './format.js';

export const medit: MeshFormat = {
  name: 'a Medit mesh',
  extensions: ['.mesh'],
  isGeometry: false,
  read: async (path, options, host) => readMedit(await host.read(path), path, remarksOn(path, options)),
};
