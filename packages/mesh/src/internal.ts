export { meshFormatOf } from './formats/kinds.js';
