import { ComputationError, InputError } from '@mor/core';
import { EXIT } from '../exit-status.js';

/** What to print for an exception that ends a command, and the exit status. */
export function describeFailure(error: unknown): { message: string; status: number } {
  const known = error instanceof InputError || error instanceof ComputationError;
  const text = known
    ? error.message
    : `neurom itself failed. Please report this, with the job.\n${(error as Error).stack}`;
  return { message: `error: ${text}`, status: error instanceof InputError ? EXIT.badInput : EXIT.failed };
}
