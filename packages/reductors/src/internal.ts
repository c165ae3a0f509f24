// Plumbing between mor's own packages. It carries no promise.
export { extendOrthonormal } from './basis/gram-schmidt.js';
