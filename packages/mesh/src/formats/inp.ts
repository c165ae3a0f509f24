import { readInp } from '../io/inp/read.js';
import { type MeshFormat, remarksOn } from './format.js';

export const inp: MeshFormat = {
  name: 'an Abaqus or CalculiX deck',
  extensions: ['.inp'],
  isGeometry: false,
  read: (path, options, host) => readInp(path, (file) => host.read(file), remarksOn(path, options), options.plane),
};
