export { loadMatrix, saveMatrix } from './io/matrix-files.js';
