export { VectorArray } from './interface/array.js';
export type { LargestEntries, Rows, VectorArrayImpl } from './interface/impl.js';
export type { InnerProduct } from './interface/products.js';
export type { Coefficients, Factors } from './interface/scalars.js';
export type { VectorStorage } from './interface/sequence.js';
export { catArrays, type RandomOptions, type ReserveOption, VectorSpace } from './interface/space.js';
export { BlockVectorArray, BlockVectorSpace } from './kinds/block.js';
export { ListVectorArray, ListVectorSpace, NdListVectorSpace, NdVector, type Vector } from './kinds/list.js';
export { NdVectorArray, NdVectorSpace } from './kinds/nd.js';
