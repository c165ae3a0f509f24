export { type LoadOptions, loadVectorArray } from './disk/load.js';
export { type DiskOptions, DiskVectorArray, DiskVectorSpace } from './disk/space.js';
