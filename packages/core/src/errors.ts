/** Where in a user's file something is wrong. Lines and columns count from 1. */
export interface Place {
  readonly file?: string | undefined;
  readonly line?: number | undefined;
  readonly column?: number | undefined;
}

/** The base of every error that mor throws on purpose. */
export class MorError extends Error {
  override name = 'MorError';
}

/** The caller's data or arguments are wrong. The message starts with the place, where there is one. */
export class InputError extends MorError {
  override name = 'InputError';
  readonly place: Place;

  constructor(message: string, { cause, ...place }: Place & { cause?: unknown } = {}) {
    super(withPlace(message, place), cause === undefined ? undefined : { cause });
    this.place = place;
  }
}

/** The input was acceptable, but no trustworthy result could be computed from it. */
export class ComputationError extends MorError {
  override name = 'ComputationError';
}

/** Prefixes a message with `file:line:column: `, as far as these are known. */
export function withPlace(message: string, { file, line, column }: Place): string {
  if (file === undefined) return line === undefined ? message : `line ${line}: ${message}`;
  return `${[file, line, column].filter((part) => part !== undefined).join(':')}: ${message}`;
}
