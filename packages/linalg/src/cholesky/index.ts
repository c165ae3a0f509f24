export { analyzeCholesky, type CholeskyAnalysis } from './analysis.js';
export { type CholeskyOptions, sparseCholesky, sparseCholesky as positiveDefiniteSolver } from './sparse-cholesky.js';
