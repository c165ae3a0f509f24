export * from './problems/index.js';
export * from './fem/index.js';
export * from './heat/index.js';
export * from './solids/index.js';
