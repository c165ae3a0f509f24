import type { CsrMatrix } from './csr.js';

/** Remembers what `analyze` finds for as long as the pattern's arrays live. It must not depend on the values. */
export function perPattern<T>(analyze: (A: CsrMatrix) => T): (A: CsrMatrix) => T {
  const known = new WeakMap<Int32Array, { rowPointers: Int32Array; result: T }>();
  return (A) => {
    let entry = known.get(A.columns);
    if (entry?.rowPointers !== A.rowPointers) {
      entry = { rowPointers: A.rowPointers, result: analyze(A) };
      known.set(A.columns, entry);
    }
    return entry.result;
  };
}
