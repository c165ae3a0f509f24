import type { SurrogateParameter } from '@mor/surrogate';
import type { MorJob } from './schema.js';

const RESERVED = ['x', 'y', 'z', 't', 'pi', 'and', 'or', 'not', 'if', 'else'];
const MAX_PARAMETERS = 100;

export function readParameters({ toml, settings }: MorJob): SurrogateParameter[] {
  const entries = Object.entries(settings.parameters);
  if (entries.length > MAX_PARAMETERS)
    throw toml.error(['parameters'], `there are ${entries.length} parameters; the limit is ${MAX_PARAMETERS}.`);
  return entries.map(([name, entry]) => {
    const fault = (message: string): Error => toml.error(['parameters', name], `parameter "${name}" ${message}`);
    const {
      range,
      scale,
      default: value,
      unit,
    } = Array.isArray(entry) ? { range: entry, scale: 'linear', default: undefined, unit: undefined } : entry;
    const [low, high] = range;
    checkName(name, fault);
    if (low > high) throw fault(`has low = ${low} above high = ${high}. Write [${high}, ${low}].`);
    if (low === high)
      throw fault(`has the single value ${low}. Widen its range, or write the number where it is used.`);
    if (scale === 'log' && low <= 0)
      throw fault(`is on a logarithmic scale, so its range must be above 0, not from ${low}.`);
    if (value !== undefined && (value < low || value > high))
      throw fault(`has the default ${value}, outside its range [${low}, ${high}].`);
    return { name, range: [low, high], logarithmic: scale === 'log', default: value, ...(unit && { unit }) };
  });
}

/** Refuses a name that expressions could not use. */
export function checkName(name: string, fault: (message: string) => Error): void {
  if (RESERVED.includes(name))
    throw fault(`has a name that expressions already use (${RESERVED.join(', ')}). Rename it.`);
  if (!/^[\p{L}_][\p{L}\p{N}_]*$/u.test(name))
    throw fault('needs a name of letters, digits and underscores, so that expressions can use it.');
}
