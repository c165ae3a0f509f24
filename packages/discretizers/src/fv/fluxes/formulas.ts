import type { DataFunction } from '@mor/functions';
import { formulasOf } from '@mor/functions/internal';

/** The text of f(scale u) · n, where u is `x[0]` and n follows it, unless `f` is code. */
export function normalComponent(f: DataFunction, scale = 1): string | undefined {
  const terms = formulasOf(f)?.map((text, k) => {
    const scaled = scale === 1 ? text : text.replace(/\bx\[0\]/g, `(${scale} * x[0])`);
    return `(${scaled}) * x[${k + 1}]`;
  });
  return terms && `(${terms.join(' + ')})`;
}
