import { backendInfo } from '@mor/linalg';
import type { SurrogateError } from '@mor/surrogate';
import { version } from '../installation.js';
import type { Outcome } from './outcome.js';
import type { RunLog } from './run-log.js';

/** The content of `summary.json`. */
export interface Summary {
  readonly version: string;
  readonly method: string;
  readonly nodes: number;
  readonly dofs: number;
  readonly modes: number;
  /** The potential energy at the default parameters; `null` for a model that has none. */
  readonly energy: number | null;
  /** Relative nodal l2 errors against full solves on the same mesh. */
  readonly error: SurrogateError;
  readonly tolerance?: number | undefined;
  readonly outputs: Readonly<Record<string, number>>;
  readonly seconds: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  readonly [detail: string]: unknown;
}

export function summarize({ surrogate, method, energy, check, tolerance, details }: Outcome, log: RunLog): Summary {
  const { mesh } = surrogate.data;
  const defaults = surrogate.defaults();
  return {
    version,
    method,
    nodes: mesh?.nodeCount ?? 0,
    cells: mesh?.cellCount ?? 0,
    dofs: surrogate.dofs,
    modes: surrogate.modes,
    parameters: Object.fromEntries(
      surrogate.parameters.map(({ name, range }) => [name, { range, default: defaults[name] }]),
    ),
    energy: energy ?? null,
    outputs: surrogate.outputs(defaults),
    error: check ? { max: check.max, mean: check.mean, samples: check.samples } : { max: 0, mean: 0, samples: 0 },
    worst: check?.worst,
    tolerance: tolerance?.value,
    ...details,
    backend: backendInfo(),
    seconds: log.seconds(),
    warnings: log.warnings,
  };
}
