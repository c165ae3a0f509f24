export type { CellBlock } from './blocks.js';
export { CellValues } from './elements/cell-values.js';
export { gaussLegendre, type QuadratureRule } from './elements/quadrature.js';
export { type CellType, type ReferenceElement, referenceElement } from './elements/reference-element.js';
export { boxMesh, intervalMesh, rectangleMesh, type RectangleOptions } from './grids/grids.js';
export type { MeshGroup } from './groups.js';
export { type GroupKey, Mesh, type MeshData } from './mesh.js';
export { raiseOrder } from './refine/raise-order.js';
export type { Faces } from './topology/faces.js';
