import { toText } from '../language/printer.js';
import type { DataFunction } from './data-function.js';

/** The text of each entry of a function, with its argument as `x[0]`, `x[1]`, …, unless it is code. */
export function formulasOf(f: DataFunction): string[] | undefined {
  const texts = f.symbolic()?.items.map((item) => toText({ shape: [], items: [item] }, f.parameters));
  return texts?.every((text) => text !== undefined) ? texts : undefined;
}
