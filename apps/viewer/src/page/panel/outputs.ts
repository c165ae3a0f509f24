import type { OutputError, Surrogate } from '@mor/surrogate';
import { ERROR_SOURCES, withError } from '@mor/surrogate/internal';
import { formatNumber } from '../../text.js';
import { section } from '../dom.js';
import { outputUnit } from '../fields.js';
import { argumentsAt, type Setting } from '../state.js';
import { type Reading, Readout } from './readout.js';

/** Outputs that take longer than this would make a drag stutter. */
const QUICK_MILLISECONDS = 8;
/** More outputs than this would cover the sliders if they stayed in sight. */
const MAX_PINNED = 8;

/** The outputs, and the bound of the error in the energy norm, which the report places. */
export class Outputs {
  readonly element: HTMLElement | undefined;
  readonly bound = new Readout();
  private readonly readout = new Readout();
  private shown: Setting | undefined;
  /** The first evaluation prepares the outputs, so its time says nothing. */
  private milliseconds: number | undefined;

  constructor(private readonly model: Surrogate) {
    const count = model.outputNames.length;
    this.element = count > 0 ? section('Outputs', [], this.readout.element) : undefined;
    this.element?.classList.add('outputs', count <= MAX_PINNED ? 'pinned' : 'many');
  }

  /** While the sliders move, slow outputs are greyed out, and wait until they rest. */
  show(setting: Setting, { atRest }: { atRest: boolean }): void {
    const { model, shown, milliseconds } = this;
    if (shown?.every((value, i) => value === setting[i])) return this.markBusy(false);
    if (!atRest && shown && milliseconds! > QUICK_MILLISECONDS) return this.markBusy(true);
    const start = performance.now();
    const at = argumentsAt(model, setting);
    this.readout.show(outputReadings(model, at));
    const value = model.errorBound(...at);
    this.bound.show(
      value === undefined
        ? []
        : [{ name: 'error bound', label: 'At the sliders', value, text: formatNumber(value, 2) }],
    );
    this.milliseconds = milliseconds === undefined ? 0 : performance.now() - start;
    this.shown = [...setting];
    this.markBusy(false);
  }

  clear(): void {
    this.shown = undefined;
    this.readout.show([]);
    this.bound.show([]);
    this.markBusy(false);
  }

  private markBusy(busy: boolean): void {
    for (const { element } of [this.readout, this.bound]) element.setAttribute('aria-busy', String(busy));
  }
}

/** Each output as value ± error. A model that holds no errors shows its values alone. */
function outputReadings(model: Surrogate, at: ReturnType<typeof argumentsAt>): Reading[] {
  const outputs = [...model.outputValues(...at)];
  const errors = model.data.accuracy && model.outputErrors(...at);
  return model.outputNames.map((name, q) => {
    const value = outputs[q];
    const unit = outputUnit(model, name);
    if (!Number.isFinite(value)) return { name, value, text: 'no finite value' };
    if (!errors) return { name, value, unit };
    const text = withError(value, errors[name], unit).replace(/(^|\de)-/g, '$1−');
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
