// Plumbing between mor's own packages. It carries no promise.
export { csvHeader } from './csv-text.js';
