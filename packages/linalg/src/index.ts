export { gemm, matmul, syrk } from './blas/gemm.js';
export { axpy, dot, norm } from './blas/vector.js';
export { NotPositiveDefiniteError, SingularMatrixError } from './errors.js';
export type { Factorization } from './factorization.js';
export { fromRows, identity, type Matrix, matrix, rowMajor, toRows } from './matrix.js';
export { CsrMatrix } from './sparse/csr.js';
export { CsrSum } from './sparse/csr-sum.js';
