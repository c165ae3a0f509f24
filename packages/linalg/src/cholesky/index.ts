export { analyzeCholesky, type CholeskyAnalysis } from './analysis.js';
export { positiveDefiniteSolver, symmetricSolver } from './positive-definite.js';
export { type CholeskyOptions, sparseCholesky } from './sparse-cholesky.js';
