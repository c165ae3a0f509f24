export { DiskCache } from './cache/disk.js';
