import { InputError } from '@mor/core';
import { ImplicitEulerTimeStepper, type TimeStepper } from '@mor/models';

/** How a problem is stepped in time. Give either `nt` or `timeStepper`. */
export interface TimeSteppingOptions {
  /** The number of implicit Euler steps. */
  readonly nt?: number | undefined;
  readonly timeStepper?: TimeStepper | undefined;
  /** How many states a solution holds, by default all. */
  readonly numValues?: number | undefined;
}

/** The stepper that the options ask for. */
export function chooseTimeStepper({ nt, timeStepper }: TimeSteppingOptions): TimeStepper {
  if (timeStepper && nt === undefined) return timeStepper;
  if (!timeStepper && nt !== undefined) return new ImplicitEulerTimeStepper(nt);
  throw new InputError('Give either nt, a number of implicit Euler steps, or a timeStepper.');
}
