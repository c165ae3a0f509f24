import { MorError } from '@mor/core';
import type { Surrogate } from '@mor/surrogate';
import { standingWarnings } from '@mor/surrogate/internal';
import type { PageContent } from '@mor/jobs';
import { formatNumber } from '../text.js';
import { button, element, section, select } from './dom.js';
import { fieldLabel, Fields } from './fields.js';
import { canWarp, firstView } from './first-view.js';
import { displayStrip } from './panel/display.js';
import { outputReadings } from './panel/outputs.js';
import { parametersSection } from './panel/parameters.js';
import { Probe } from './panel/probe.js';
import { Readout } from './panel/readout.js';
import { savePicture } from './save-picture.js';
import { argumentsAt, type Dial, dialsOf, type Shown, type State } from './state.js';
import { ColourBar } from './views/colour-bar.js';
import { CurveView } from './views/curve-view.js';
import { MeshView } from './views/mesh-view.js';
import { ResponseView } from './views/response-view.js';
import type { View, ViewEvents } from './views/view.js';

const NO_WEBGL =
  'This browser has no WebGL 2, so the mesh cannot be drawn. Turn on hardware acceleration, or use another browser. ' +
  'The sliders, the outputs and the probe still work.';

/** The live part of the page: the picture, and the controls beside it. */
export class Explorer {
  readonly element: HTMLElement;
  readonly dials: readonly Dial[];
  readonly state: State;
  readonly view: View | undefined;
  /** The bound of the error in the energy norm, which the report places. */
  readonly bound = new Readout();
  private readonly fields: Fields;
  private readonly probe: Probe | undefined;
  private readonly outputs = new Readout();
  private readonly colourBar: ColourBar | undefined;
  private readonly failure = element('p', { class: 'notice failure', role: 'alert', hidden: '' });
  private readonly caution = element('p', { class: 'caution', role: 'alert', hidden: '' });
  private pending = false;

  constructor(
    readonly model: Surrogate,
    private readonly content: PageContent,
    warn: (warning: string) => void,
  ) {
    const { mesh } = model.data;
    const { view: wishes = {}, reference } = content;
    this.dials = dialsOf(model);
    this.fields = new Fields(model, this.dials, content.meshError);
    this.state = firstView(this.fields, wishes, warn);
    this.probe = mesh && new Probe(mesh, this.fields, this.refresh);
    const view = (this.view = this.createView({
      onChange: this.refresh,
      onPick: (points) => this.probe?.pick(points),
    }));
    if (view instanceof CurveView && mesh && reference) view.compareWith(reference, warn);
    if (view instanceof MeshView) {
      this.colourBar = new ColourBar();
      this.frameMotion(view);
    }
    const focus = model.parameters.find(({ name, aliases = [] }) => [name, ...aliases].includes(wishes.focus ?? ''));
    const absent = element('p', { class: 'notice' }, mesh ? NO_WEBGL : 'This model has no field to draw.');
    this.element = element(
      'div',
      { class: 'explorer' },
      element(
        'section',
        { class: 'stage card', 'aria-label': 'Picture' },
        this.toolbar(),
        element('div', { class: 'viewport' }, view?.element ?? absent, this.caution, this.failure),
        this.colourBar?.element,
      ),
      element(
        'div',
        { class: 'panel card' },
        parametersSection(this.dials, this.state.setting, focus?.name, this.refresh),
        model.outputNames.length > 0 && section('Outputs', [], this.outputs.element),
        this.probe?.element,
      ),
      view && model.dofs > 0 && displayStrip(this.fields, this.state, view instanceof MeshView, this.refresh),
    );
    view?.element.addEventListener('keydown', ({ key, ctrlKey, metaKey }) => {
      if (key === 's' && !ctrlKey && !metaKey) void this.save();
    });
    this.refresh();
  }

  /** Asks for an update. A drag fires many events, and one update per screen refresh serves them all. */
  readonly refresh = (): void => {
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      this.update();
    });
  };

  private update(): void {
    const { model, state } = this;
    try {
      const at = argumentsAt(model, state.setting);
      this.warnOfRegions(model.warningsAt(...at));
      this.outputs.show(outputReadings(model, at));
      const bound = model.errorBound(...at);
      this.bound.show(
        bound === undefined
          ? []
          : [{ name: 'error bound', label: 'At the sliders', value: bound, text: formatNumber(bound, 2) }],
      );
      const frame = model.dofs > 0 ? this.fields.frame(state) : undefined;
      const spot = this.probe?.show(frame);
      this.view?.draw(state, frame, spot);
      if (frame) this.colourBar?.show(frame.scale, state.colormap);
      this.failure.hidden = true;
    } catch (error) {
      // The results of earlier values must not stand beside the new ones.
      this.outputs.show([]);
      this.bound.show([]);
      this.probe?.show(undefined);
      Object.assign(this.failure, { hidden: false, textContent: (error as Error).message });
      if (!(error instanceof MorError)) throw error;
    }
  }

  /** The warnings that hold everywhere are listed below the picture. */
  private warnOfRegions(warnings: readonly string[]): void {
    const local = warnings.slice(standingWarnings(this.model.data).length);
    const text = local.map((warning) => warning[0].toUpperCase() + warning.slice(1)).join(' ');
    // A screen reader repeats an alert whenever its text is set.
    if (text !== this.caution.textContent) Object.assign(this.caution, { hidden: !text, textContent: text });
  }

  private createView(events: ViewEvents): View | undefined {
    const { model, dials } = this;
    const { mesh } = model.data;
    if (mesh && mesh.dimension > 1) return MeshView.create(mesh, this.fields.sided, events);
    if (model.dofs > 0) return new CurveView(model, events);
    return dials.length > 0 && model.outputNames.length > 0 ? new ResponseView(model, dials, events) : undefined;
  }

  /** Leaves room around the mesh for where the sliders can take it, short of making it small. */
  private frameMotion(view: MeshView): void {
    const { fields } = this;
    const { warp } = this.state;
    if (canWarp(fields)) {
      const peaks = fields.ranges('u').map(([, peak]) => peak);
      const usual = peaks[0] > 0 ? peaks[0] : Infinity;
      fields.survey.forEach((setting, i) => {
        if (peaks[i] > 0) view.include(fields.componentsAt(setting), warp * Math.min(1, (2 * usual) / peaks[i]));
      });
    }
    view.reset();
  }

  private toolbar(): HTMLElement {
    const { model, state, view } = this;
    // In 1D, ux is u.
    const names = this.fields.names.filter((name) => name !== 'ux' || model.components > 1 || state.field === name);
    const choose = (name: string): void => {
      state.field = name as Shown;
      this.refresh();
    };
    return element(
      'div',
      { class: 'toolbar' },
      names.length > 0 &&
        select(
          'Field',
          names.map((name) => [name, fieldLabel(model, name)]),
          state.field,
          choose,
        ),
      ...(view instanceof ResponseView ? view.tools : []),
      element('span', { class: 'spacer' }),
      view instanceof MeshView && button('Reset view', () => view.reset()),
      view && button('Save PNG', () => void this.save()),
    );
  }

  private async save(): Promise<void> {
    const { model, state, colourBar } = this;
    if (!this.failure.hidden) return;
    const details = this.dials.map(({ label }, i) => `${label} = ${formatNumber(state.setting[i], 6)}`);
    if (colourBar) details.unshift(fieldLabel(model, state.field));
    if (state.warp !== 0) details.push(`warp × ${formatNumber(state.warp)}`);
    savePicture(await this.view!.picture(), {
      title: this.content.title,
      detail: details.join('  ·  '),
      colours: colourBar && { colormap: state.colormap, marks: colourBar.marks },
    });
  }
}
