// Plumbing between mor's own packages. It carries no promise.
export { assistStudy, runStudy } from './run.js';
