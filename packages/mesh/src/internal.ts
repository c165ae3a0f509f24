export { meshFormatOf } from './formats/kinds.js';
export { type Contact, findContacts } from './inspect/contacts.js';
export { contactWarnings, describeContacts, isHinge } from './inspect/explain-contacts.js';
export { findPieces, numberPieces } from './inspect/pieces.js';
export { findTangle } from './inspect/tangles.js';
export { findWorstCell } from './inspect/worst-cell.js';
