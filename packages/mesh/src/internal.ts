export { meshFormatOf } from './formats/kinds.js';
export { findContacts } from './inspect/contacts.js';
export { contactWarnings, describeContacts } from './inspect/explain-contacts.js';
export { findPieces } from './inspect/pieces.js';
export { findTangle } from './inspect/tangles.js';
export { findWorstCell } from './inspect/worst-cell.js';
export { elevate, interpolateAtNodes, moveUnfolded, positionsFrom } from './refine/elevate.js';
export { NodeSetIndex } from './topology/node-set-index.js';
export { type Wedge, wedgesAt, type WedgeSide } from './inspect/wedges.js';
