import { backendInfo } from '@mor/linalg';
import type { OutputError, Surrogate, SurrogateError } from '@mor/surrogate';
import type { Stated } from '../accuracy/stated.js';
import type { RunLog } from '../run-log.js';
import type { Report } from '../study.js';
import type { Outcome } from './result.js';

/** The content of `summary.json`, but for the version of the command. */
export interface StudySummary {
  readonly title?: string | undefined;
  readonly method: string;
  readonly nodes: number;
  readonly dofs: number;
  readonly modes: number;
  /** The potential energy at the default parameters; `null` for a model that has none. */
  readonly energy: number | null;
  /** Relative nodal l2 errors against full solves on the same mesh. */
  readonly error: SurrogateError;
  /** The largest relative residual of those solves, if they were iterated only as far as the check needs. */
  readonly check_residual?: number | undefined;
  readonly tolerance?: number | undefined;
  /** At the default parameters. A formula that has no finite value there is NaN, which JSON writes as `null`. */
  readonly outputs: Readonly<Record<string, number>>;
  /** Of the outputs that have one. */
  readonly units?: Readonly<Record<string, string>> | undefined;
  /**
   * The errors of each output at the default parameters. A job with no outputs has them, and the `value`, for its
   * largest displacement or difference and for its energy.
   */
  readonly accuracy?: Readonly<Record<string, Omit<OutputError, 'total'> & { readonly value?: number }>>;
  readonly seconds: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  readonly [detail: string]: unknown;
}

export function summarize(
  { surrogate, problem, reduction, check, refinement }: Outcome,
  stated: Stated,
  details: Report['details'],
  log: RunLog,
): StudySummary {
  const { mesh, title, outputs = [] } = surrogate.data;
  const defaults = surrogate.defaults();
  const energy = problem.analysis.energy?.(problem, surrogate, defaults);
  const values = [...surrogate.outputValues(defaults)].map((value) => (Number.isFinite(value) ? value : NaN));
  const units = outputs.flatMap(({ name, unit }) => (unit ? [[name, unit] as const] : []));
  return {
    ...(title && { title }),
    method: reduction.method,
    nodes: mesh?.nodeCount ?? 0,
    cells: mesh?.cellCount ?? 0,
    dofs: surrogate.dofs,
    modes: surrogate.modes,
    parameters: Object.fromEntries(
      surrogate.parameters.map(({ name, range, unit }) => [
        name,
        { range, default: defaults[name], ...(unit && { unit }) },
      ]),
    ),
    energy: energy !== undefined && Number.isFinite(energy) ? energy : null,
    outputs: Object.fromEntries(surrogate.outputNames.map((name, q) => [name, values[q]])),
    ...(units.length > 0 && { units: Object.fromEntries(units) }),
    accuracy: accuracyOf(surrogate, stated),
    error: check ? { max: check.max, mean: check.mean, samples: check.samples } : { max: 0, mean: 0, samples: 0 },
    check_residual: check?.residual,
    worst: check?.worst,
    tolerance: reduction.tolerance?.value,
    refinement,
    interpolated: problem.interpolated.map(({ what, terms, error }) => ({ what, terms, error })),
    ...details,
    backend: backendInfo(),
    seconds: log.seconds(),
    warnings: log.warnings,
  };
}

function accuracyOf(surrogate: Surrogate, { quantities }: Stated): StudySummary['accuracy'] {
  const parts = ({ total: _, ...error }: OutputError): Omit<OutputError, 'total'> => error;
  const outputs = Object.entries(surrogate.outputErrors(surrogate.defaults()));
  if (outputs.length > 0) return Object.fromEntries(outputs.map(([name, error]) => [name, parts(error)]));
  return Object.fromEntries([...quantities].map(([name, { value, error }]) => [name, { value, ...parts(error) }]));
}
