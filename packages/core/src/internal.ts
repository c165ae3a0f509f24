// Plumbing between mor's own packages. It carries no promise.
export { csvHeader } from './csv-text.js';
export { loadForGood } from './shared-library.js';
export { decodeLines, encodeLines } from './text-lines.js';
export { ByStepLength, SDIRK2 } from './sdirk2.js';
