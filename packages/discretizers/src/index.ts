export * from './cg/index.js';
export * from './problems/index.js';
export * from './fem/index.js';
export * from './physics/index.js';
export * from './heat/index.js';
export * from './solids/index.js';
export * from './fv/index.js';
export { MeshVisualizer, type MeshVisualizerOptions } from './visualizer/mesh-visualizer.js';
