import type { Parameters } from '@mor/functions';
import { matrix, type Matrix } from '@mor/linalg';
import ndarray, { type NdArray } from 'ndarray';

/** The derivatives of the outputs by each entry of each parameter. */
export class OutputDMuResult {
  /** `derivatives` has one matrix of the given `shape` for each flat parameter value. */
  constructor(
    readonly parameters: Parameters,
    private readonly derivatives: readonly Matrix[],
    private readonly shape: readonly [times: number, outputs: number],
  ) {}

  /** The derivative by one entry, in shape (times, dimOutput). */
  get(name: string, index = 0): Matrix {
    this.parameters.checkEntry(name, index);
    return matrix(...this.shape, this.derivatives[this.parameters.offset(name) + index].data.slice());
  }

  /** All derivatives, in shape (times, dimOutput, parameters.dimension), in the order of `parameters.flatten`. */
  toNdarray(): NdArray<Float64Array> {
    const count = this.derivatives.length;
    const data = new Float64Array(this.shape[0] * this.shape[1] * count);
    this.derivatives.forEach((derivative, k) => derivative.data.forEach((value, p) => (data[p * count + k] = value)));
    return ndarray(data, [...this.shape, count]);
  }
}

/** Each entry of each parameter as [name, index], in the order of `parameters.flatten`. */
export function entriesOf({ names, sizes }: Parameters): [string, number][] {
  return names.flatMap((name) => Array.from({ length: sizes[name] }, (_, index): [string, number] => [name, index]));
}
