/** The pattern of a symmetric matrix: vertex v is joined to `neighbours[pointers[v]]` up to `pointers[v + 1]`. */
export interface Graph {
  readonly size: number;
  readonly pointers: Int32Array;
  readonly neighbours: Int32Array;
  /** How many unknowns each vertex stands for. */
  readonly weights: Int32Array;
}

/** The inverse of a permutation. */
export function invert(order: Int32Array): Int32Array {
  const inverse = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) inverse[order[k]] = k;
  return inverse;
}

/** The sum of an array's entries. */
export function sumOf(values: Int32Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

/** The numbers 0, 1, … sorted by their keys, which are below `keyCount`. Equal keys keep their order. */
export function sortByKey(keys: Int32Array, keyCount: number): Int32Array {
  const next = new Int32Array(keyCount + 1);
  for (let i = 0; i < keys.length; i++) next[keys[i] + 1]++;
  for (let key = 0; key < keyCount; key++) next[key + 1] += next[key];
  const sorted = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) sorted[next[keys[i]]++] = i;
  return sorted;
}

/** The array of `outer[inner[k]]`. */
export function compose(outer: Int32Array, inner: Int32Array): Int32Array {
  const composed = new Int32Array(inner.length);
  for (let k = 0; k < inner.length; k++) composed[k] = outer[inner[k]];
  return composed;
}
