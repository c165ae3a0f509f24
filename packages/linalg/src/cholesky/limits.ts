import { ARENA_LIMIT } from '../kernels/arena.js';
import { nodeProcess } from '../threads/settings.js';
import type { CholeskyAnalysis } from './analysis.js';
import { Workspace } from './workspace.js';

/** A solver may take this share of the machine's memory. */
const MEMORY_SHARE = 0.5;
/** The memory assumed where the machine's cannot be asked for, as in a browser. */
const ASSUMED_MEMORY = 2 ** 32;
/** Less than this is taken without asking the system. */
const NEGLIGIBLE_BYTES = 2 ** 26;

/** If `bytes` are more than a solver may take, says so, with both figures. */
export function whyOverBudget(bytes: number): string | undefined {
  if (bytes < NEGLIGIBLE_BYTES) return undefined;
  const node = nodeProcess();
  // A container's limit is 0 or undefined where there is none.
  const memory = node
    ? Math.min(node.getBuiltinModule('node:os').totalmem(), node.constrainedMemory() || Infinity)
    : ASSUMED_MEMORY;
  const budget = MEMORY_SHARE * memory;
  return bytes > budget
    ? `it needs ${gibibytes(bytes)}, and the limit is half the memory, ${gibibytes(budget)}`
    : undefined;
}

/** If a factorisation would not fit, says why. */
export function whyTooLarge(analysis: CholeskyAnalysis, method: 'cholesky' | 'lu' = 'cholesky'): string | undefined {
  const { bytes } = new Workspace(analysis, 1, method);
  return (
    whyOverBudget((method === 'lu' ? 2 : 1) * analysis.bytes + bytes) ??
    (bytes > ARENA_LIMIT ? `its dense blocks need ${gibibytes(bytes)}, and WebAssembly can address 4 GiB` : undefined)
  );
}

function gibibytes(bytes: number): string {
  return `${(bytes / 2 ** 30).toFixed(1)} GiB`;
}
