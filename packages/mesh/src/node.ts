export { findMeshers, loadMesh, type LoadMeshOptions, type Meshers } from './gmsh/load.js';
