import { checkOptions } from '@mor/core';
import { checkLimits, checkTolerances } from '../../checks.js';

/** The losses of a network, each a mean over the examples. */
export interface Losses {
  readonly training: number;
  readonly validation: number;
  /** Over both sets. */
  readonly full: number;
}

/** When to end a training. */
export interface EarlyStoppingOptions {
  /** So many epochs in a row may pass with no progress. Default: 10. */
  readonly patience?: number | undefined;
  /** The validation loss must fall by more than this to count as progress. Default: 0. */
  readonly delta?: number | undefined;
}

/** Keeps the weights with the least validation loss, and tells when that has stopped falling. */
export class EarlyStoppingScheduler {
  #best: { readonly losses: Losses; readonly weights: Float64Array } | undefined;
  #mark = Infinity;
  #idle = 0;
  readonly #patience: number;
  readonly #delta: number;

  constructor(options: EarlyStoppingOptions = {}) {
    checkOptions('EarlyStoppingScheduler', options, ['patience', 'delta']);
    const { patience = 10, delta = 0 } = options;
    checkLimits({ patience });
    checkTolerances({ delta });
    [this.#patience, this.#delta] = [patience, delta];
  }

  /** Undefined until an epoch has had finite losses. */
  get best(): { readonly losses: Losses; readonly weights: Float64Array } | undefined {
    return this.#best;
  }

  /** Takes note of an epoch, and returns whether to stop. The weights are copied. */
  update(losses: Losses, weights: Float64Array): boolean {
    const loss = Number.isFinite(losses.full) ? losses.validation : Infinity;
    if (loss < (this.#best?.losses.validation ?? Infinity)) this.#best = { losses, weights: weights.slice() };
    if (!(loss < this.#mark - this.#delta)) return ++this.#idle >= this.#patience;
    [this.#mark, this.#idle] = [loss, 0];
    return false;
  }
}
