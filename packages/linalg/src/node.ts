export { loadMatrix, saveMatrix } from './io/matrix-files.js';
export { findNativeBlas } from './native/find.js';
export { type NativeBlasOptions, useNativeBlas } from './native/use.js';
