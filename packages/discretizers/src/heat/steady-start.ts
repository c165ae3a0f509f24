import type { Balance } from './balance.js';

const MAX_DOUBLINGS = 40;
const BISECTIONS = 5;

/**
 * A uniform temperature to start from: the lowest imposed one, since sources feed back least there. If none is imposed,
 * it is that at which the whole body is in balance. An `obstacle` says what kept the search from finding that.
 */
export function steadyStart(
  { apply, constraints }: Balance,
  rhs: Float64Array,
  trials: readonly number[],
): { start: Float64Array; obstacle?: string } {
  const uniform = (level: number): Float64Array => new Float64Array(rhs.length).fill(level);
  const gainAt = (level: number): number | string => {
    const lost = apply(uniform(level));
    return typeof lost === 'string' ? lost : rhs.reduce((sum, load, i) => sum + (load - lost[i]), 0);
  };
  const { dofs } = constraints;
  const imposed = dofs.length > 0 ? [dofs.reduce((least, dof) => Math.min(least, rhs[dof]), Infinity)] : [];
  const levels = [...imposed, ...trials];
  const first = levels.find((level) => typeof gainAt(level) === 'number');
  if (first === undefined || dofs.length > 0) return { start: uniform(first ?? levels[0]) };

  const sign = Math.sign(gainAt(first) as number);
  const isBefore = (gain: number | string): boolean => typeof gain === 'number' && sign * gain > 0;
  let near = first;
  let far = first;
  for (let step = 1, k = 0; isBefore(gainAt(far)); step *= 2, k++) {
    if (k === MAX_DOUBLINGS) return { start: uniform(first) };
    [near, far] = [far, far + sign * step];
  }
  for (let k = 0; k < BISECTIONS; k++) {
    const middle = (near + far) / 2;
    if (isBefore(gainAt(middle))) near = middle;
    else far = middle;
  }
  const beyond = gainAt(far);
  if (typeof beyond === 'number') return { start: uniform(far) };
  // A source that overflows was past its runaway long before.
  return {
    start: uniform(sign > 0 && near !== first ? first + (near - first) / 2 ** BISECTIONS : first),
    obstacle: beyond,
  };
}
