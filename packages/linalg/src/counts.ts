/** The expensive steps that this process has taken, so that tests can hold their number down. */
export const solverCounts = {
  /** Sparse Cholesky factorisations, and the rows of all their matrices. */
  factorizations: 0,
  factorizedRows: 0,
  /** The cycles of the two-level preconditioner, each for up to four vectors. */
  cycles: 0,
};
