import type { OutputError, Surrogate } from '@mor/surrogate';
import { ERROR_SOURCES, withError } from '@mor/surrogate/internal';
import { formatNumber } from '../../text.js';
import type { argumentsAt } from '../state.js';
import type { Reading } from './readout.js';

/** Each output as value ± error. A model that holds no errors shows its values alone. */
export function outputReadings(model: Surrogate, at: ReturnType<typeof argumentsAt>): Reading[] {
  const outputs = [...model.outputValues(...at)];
  const errors = model.data.accuracy && model.outputErrors(...at);
  return model.outputNames.map((name, q) => {
    const value = outputs[q];
    if (!Number.isFinite(value)) return { name, value, text: 'no finite value' };
    if (!errors) return { name, value };
    const text = withError(
      value,
      errors[name],
      model.data.outputs!.find((output) => output.name === name)!.unit,
    ).replaceAll('-', '−');
    return { name, value, text, title: `${value}. ${describeSources(errors[name])}` };
  });
}

function describeSources(error: OutputError): string {
  const parts = ERROR_SOURCES.map((source) => {
    const size = error[source];
    return `${source} ${size === null ? 'not estimated' : formatNumber(size, 2)}`;
  });
  return `Errors: ${parts.join(', ')}.${error.singular ? ' The value grows without bound as the mesh is refined.' : ''}`;
}
