import { InputError } from '@mor/core';
import { fromRows, matrix, type Matrix, rowMajor } from '@mor/linalg';

/** An input and its target: two vectors or, for a sequence, two matrices with a row for each step. */
export type Example = readonly [ArrayLike<number> | Matrix, ArrayLike<number> | Matrix];

/** Examples to learn from, all of one shape. */
export class NetworkDataset {
  /** Row `example × steps + step` of both matrices belongs to that step of that example. They are not copied. */
  constructor(
    readonly inputs: Matrix,
    readonly targets: Matrix,
    readonly steps = 1,
  ) {
    const rows = inputs.shape[0];
    if (rows === 0) throw new InputError('A data set needs an example.');
    if (targets.shape[0] !== rows || !Number.isInteger(steps) || steps < 1 || rows % steps !== 0) {
      throw new InputError(
        `${rows} rows of inputs and ${targets.shape[0]} of targets do not make examples of ${steps} steps.`,
      );
    }
    for (const [name, M] of Object.entries({ input: inputs, target: targets })) {
      const bad = rowMajor(M).findIndex((value) => !Number.isFinite(value));
      if (bad >= 0)
        throw new InputError(`The ${name} of example ${Math.floor(bad / M.shape[1] / steps)} is not finite.`);
    }
  }

  /** Copies a list of [input, target]. */
  static from(examples: readonly Example[]): NetworkDataset {
    if (examples.length === 0) throw new InputError('A data set needs an example.');
    const pairs = examples.map((pair) => pair.map((part) => ('shape' in part ? part : fromRows([part]))));
    const [inputs, targets] = ['input', 'target'].map((name, side) => {
      const [steps, columns] = [pairs[0][0].shape[0], pairs[0][side].shape[1]];
      const all = matrix(pairs.length * steps, columns);
      pairs.forEach(({ [side]: part }, i) => {
        if (part.shape[0] !== steps || part.shape[1] !== columns) {
          throw new InputError(
            `The ${name} of example ${i} has shape (${part.shape.join(', ')}), not (${steps}, ${columns}).`,
          );
        }
        all.data.set(rowMajor(part), i * steps * columns);
      });
      return all;
    });
    return new NetworkDataset(inputs, targets, pairs[0][0].shape[0]);
  }

  /** The number of examples. */
  get length(): number {
    return this.inputs.shape[0] / this.steps;
  }

  /** Views of one example's input and target, with a row for each step. */
  at(index: number): [Matrix, Matrix] {
    if (!(Number.isInteger(index) && index >= 0 && index < this.length)) {
      throw new InputError(`There is no example ${index} among ${this.length}.`);
    }
    const rows = (M: Matrix): Matrix => M.lo(index * this.steps, 0).hi(this.steps, M.shape[1]);
    return [rows(this.inputs), rows(this.targets)];
  }
}
