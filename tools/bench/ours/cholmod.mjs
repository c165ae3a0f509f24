// CHOLMOD with its default settings, through its C interface.
import { loadKoffi, loadLibrary } from './native.mjs';

/** More than any version's `cholmod_common` needs. */
const COMMON_BYTES = 1 << 16;
const [UPPER, REAL, SOLVE_A] = [1, 1, 0];

/** Returns CHOLMOD's version, and a function that analyses and factors a symmetric `CsrMatrix`. */
export function loadCholmod() {
  const koffi = loadKoffi();
  const files = [...[5, 4, 3].map((version) => `libcholmod.so.${version}`), 'libcholmod.dylib'];
  const library = loadLibrary(files, 'CHOLMOD', 'libsuitesparse-dev');
  const fields = (type, names) => Object.fromEntries(names.split(' ').map((name) => [name, type]));
  koffi.struct('sparse', {
    ...fields('size_t', 'nrow ncol nzmax'),
    ...fields('void *', 'p i nz x z'),
    ...fields('int', 'stype itype xtype dtype sorted packed'),
  });
  const dense = koffi.struct('dense', {
    ...fields('size_t', 'nrow ncol nzmax d'),
    ...fields('void *', 'x z'),
    ...fields('int', 'xtype dtype'),
  });
  const analyze = library.func('void *cholmod_analyze(sparse *, void *)');
  const factorize = library.func('int cholmod_factorize(sparse *, void *, void *)');
  const solve = library.func('void *cholmod_solve(int, void *, dense *, void *)');
  const [common, version] = [new Uint8Array(COMMON_BYTES), new Int32Array(3)];
  library.func('int cholmod_start(void *)')(common);
  library.func('int cholmod_version(int *)')(version);

  function factor({ rows: n, nnz, rowPointers: p, columns: i, values: x }) {
    // The rows of a symmetric matrix are its columns.
    const A = { nrow: n, ncol: n, nzmax: nnz, p, i, nz: null, x, z: null };
    Object.assign(A, { stype: UPPER, itype: 0, xtype: REAL, dtype: 0, sorted: 1, packed: 1 });
    const L = analyze(A, common);
    if (!L || !factorize(A, L, common)) throw new Error('CHOLMOD could not factor the matrix.');
    return {
      solve(b) {
        const B = { nrow: n, ncol: 1, nzmax: n, d: n, x: b, z: null, xtype: REAL, dtype: 0 };
        return koffi.decode(koffi.decode(solve(SOLVE_A, L, B, common), dense).x, 'double', n);
      },
    };
  }
  return { version: version.join('.'), factor };
}
