import { didYouMean, InputError } from '@mor/core';
import { dot } from '@mor/linalg';
import { Adam, Lbfgs, type Objective, type Preconditioner } from '@mor/optim';

/** One stage of gradient training. No setting depends on the units of the problem. */
export interface Stage {
  readonly optimizer: 'adam' | 'lbfgs';
  /** The most epochs: steps of Adam, or runs of 20 steps of L-BFGS. Default 1000 and 100. */
  readonly epochs?: number | undefined;
  /** Adam's step, as a share of the size of each weight. Default 1e-3. */
  readonly learningRate?: number | undefined;
  /** An epoch stagnates if it lowers the loss by less than this share of the strain energy. Default 1e-9. */
  readonly threshold?: number | undefined;
  /** The stage ends after so many stagnant epochs in a row. Default 1. */
  readonly patience?: number | undefined;
}

/** A loss over a vector of weights, with what optimizers need to know of its scales. */
export interface Descent {
  readonly x: Float64Array;
  readonly objective: Objective;
  /** The typical size of the loss. */
  readonly unit: number;
  /** The typical size of each weight, or 0 for one that must not change. */
  sizes(): Float64Array;
  /** An approximate inverse Hessian at the current `x`. */
  preconditioner(): Preconditioner;
  /** Writes `x` to the network. */
  store(): void;
}

const STEPS_PER_EPOCH = 20;
/** L-BFGS has converged when the residual, in the energy norm, is this share of the solution. */
const RESIDUAL = 1e-10;

/** Runs a stage, and returns whether it came to its end. `onEpoch` may interrupt it by returning true. */
export function runStage(descent: Descent, stage: Stage, onEpoch: (loss: number) => boolean | void): boolean {
  const { threshold = 1e-9, patience = 1 } = stage;
  const epoch = epochsOf(descent, stage);
  let previous =
    stage.optimizer === 'adam' ? Infinity : descent.objective(descent.x, new Float64Array(descent.x.length));
  for (let left = epochLimit(stage), stagnant = 0; left > 0 && stagnant < patience; left--) {
    const { loss, converged } = epoch();
    descent.store();
    if (onEpoch(loss)) return false;
    if (converged) break;
    stagnant = loss <= previous && previous - loss < threshold * descent.unit ? stagnant + 1 : 0;
    previous = loss;
  }
  return true;
}

export function epochLimit({ optimizer, epochs }: Stage): number {
  return epochs ?? (optimizer === 'adam' ? 1000 : 100);
}

type Epoch = () => { loss: number; converged: boolean };

function epochsOf(descent: Descent, { optimizer, learningRate }: Stage): Epoch {
  if (optimizer === 'adam') return adamEpochs(descent, learningRate);
  if (optimizer === 'lbfgs') return lbfgsEpochs(descent);
  const name = String(optimizer);
  throw new InputError(`The optimizer must be "adam" or "lbfgs", not "${name}".${didYouMean(name, ['adam', 'lbfgs'])}`);
}

/** Adam steps in weights and a loss of size one. The network only ever gets weights whose loss is known to be finite. */
function adamEpochs(descent: Descent, learningRate: number | undefined): Epoch {
  const { x, unit } = descent;
  const [start, sizes, scaled] = [x.slice(), descent.sizes(), new Float64Array(x.length)];
  const adam = new Adam({ learningRate, epsilon: 1e-12 });
  const objective: Objective = (y, gradient) => {
    for (let i = 0; i < x.length; i++) x[i] = start[i] + sizes[i] * y[i];
    const loss = descent.objective(x, gradient);
    for (let i = 0; i < x.length; i++) gradient[i] *= sizes[i] / unit;
    return loss / unit;
  };
  return () => {
    const { value, stalled } = adam.step(objective, scaled);
    return { loss: value * unit, converged: stalled };
  };
}

function lbfgsEpochs(descent: Descent): Epoch {
  const { x, unit } = descent;
  let precondition: Preconditioner;
  const lbfgs = new Lbfgs({ history: 20, preconditioner: (gradient, out) => precondition(gradient, out) });
  const [latest, direction] = [new Float64Array(x.length), new Float64Array(x.length)];
  const objective: Objective = (at, gradient) => {
    const loss = descent.objective(at, gradient);
    latest.set(gradient);
    return loss;
  };
  return () => {
    precondition = descent.preconditioner();
    let [loss, converged] = [objective(x, direction.fill(0)), false];
    for (let step = 0; step < STEPS_PER_EPOCH && !converged; step++) {
      precondition(latest, direction);
      converged = dot(latest, direction) <= 2 * RESIDUAL ** 2 * unit;
      if (!converged) ({ value: loss, stalled: converged } = lbfgs.step(objective, x));
    }
    return { loss, converged };
  };
}
