// Plumbing between mor's own packages. It carries no promise.
export { approximateInverse } from './solvers/approximate-inverse.js';
export { symmetricOperator } from './matrix/symmetric.js';
