export {
  discretizeInstationaryFromDisk,
  discretizeStationaryFromDisk,
  type DiskModel,
  type InstationaryDiskOptions,
  loadModel,
} from './disk/load.js';
