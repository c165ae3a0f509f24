export { findMeshers, loadMesh, type LoadMeshOptions, type Meshers } from './gmsh/node/load.js';
