export { gemm, type GemmOptions, matmul, syrk } from './blas/gemm.js';
export { axpy, dot, norm } from './blas/vector.js';
export { NotPositiveDefiniteError, SingularMatrixError } from './errors.js';
export type { Factorization } from './factorization.js';
export { fromRows, identity, type Matrix, matrix, rowMajor, toRows } from './matrix.js';
export { CsrMatrix } from './sparse/csr.js';
export { CsrSum } from './sparse/csr-sum.js';
export { cholesky, type CholeskyFactorization } from './dense/cholesky.js';
export { DenseSum } from './dense/dense-sum.js';
export { symmetricEigen } from './dense/eigen.js';
export { solveInPlace, solvePositiveInPlace } from './dense/in-place.js';
export { InPlaceSolver } from './dense/in-place-solver.js';
export { leastSquares } from './dense/least-squares.js';
export { lu } from './dense/lu.js';
export { qr } from './dense/qr.js';
export { type Svd, svd } from './dense/svd.js';
export { solveTriangular } from './dense/triangular.js';
export { type NpyArray, readNpy, readNpz, writeNpy, writeNpz } from './io/npy.js';
export type { FileOption, KeyOption, MatrixData } from './io/types.js';
export { readZip, writeZip, type ZipOptions } from './io/zip.js';
export { type MatOptions, readMat, writeMat } from './io/mat/index.js';
export { readMatrixMarket, writeMatrixMarket } from './io/matrix-market.js';
export { readTextMatrix, writeTextMatrix } from './io/text-matrix.js';
export { bicgstab } from './iterative/bicgstab.js';
export { cg } from './iterative/cg.js';
export { gmres, type GmresOptions } from './iterative/gmres.js';
export type { IterativeOptions, IterativeResult, LinearMap } from './iterative/iteration.js';
export { lsqr, type LsqrOptions, type RectangularMap } from './iterative/lsqr.js';
export { ilu0, jacobi } from './iterative/preconditioners.js';
export { type BackendInfo, backendInfo } from './backend.js';
export {
  analyzeCholesky,
  type CholeskyAnalysis,
  type CholeskyOptions,
  positiveDefiniteSolver,
  sparseCholesky,
} from './cholesky/index.js';
export { factorize } from './factorize.js';
export { sparseLu } from './lu/sparse-lu.js';
