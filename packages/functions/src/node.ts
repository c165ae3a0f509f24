export { loadBitmap } from './images/load.js';
