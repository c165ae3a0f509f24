import type { PageContent } from '@mor/jobs';
import { formatNumber, withUnit } from '../text.js';
import { button, element, select } from './dom.js';
import { fieldLabel, type Fields, fieldUnit, type Frame } from './fields.js';
import { canWarp } from './first-view.js';
import { savePicture } from './save-picture.js';
import { legendOf } from './setup/legend.js';
import { readSetup, type Setup } from './setup/setup.js';
import type { Dial, Shown, State, Tab } from './state.js';
import { ColourBar } from './views/colour-bar.js';
import { CurveView } from './views/curve-view.js';
import { MeshView } from './views/mesh-view.js';
import { ResponseView } from './views/response-view.js';
import type { Spot, View, ViewEvents } from './views/view.js';

const NO_WEBGL =
  'This browser has no WebGL 2, so the mesh cannot be drawn. Turn on hardware acceleration, or use another browser. ' +
  'The sliders, the outputs and the probe still work.';
const TAB_NAMES = { field: 'Field', setup: 'Set-up', curve: 'Curve' };

/** The picture, with its tabs, its tools and its keys to the colours. */
export class Stage {
  readonly element: HTMLElement;
  /** The view of the fields. */
  readonly view: View | undefined;
  readonly setup: Setup | undefined;
  private readonly response: ResponseView | undefined;
  private readonly colourBar: ColourBar | undefined;
  private readonly legend: HTMLElement | undefined;
  private readonly tabs = new Map<Tab, HTMLElement>();
  /** The parts that only some tabs have. */
  private readonly parts = new Map<HTMLElement, readonly Tab[]>();
  private readonly failure = element('p', { class: 'notice failure', role: 'alert', hidden: '' });
  private readonly caution = element('p', { class: 'caution', role: 'alert', hidden: '' });

  constructor(
    private readonly fields: Fields,
    private readonly dials: readonly Dial[],
    private readonly state: State,
    private readonly content: PageContent,
    private readonly events: ViewEvents,
  ) {
    const { model } = fields;
    const { mesh } = model.data;
    if (mesh && mesh.dimension > 1) {
      const setup = content.setup && readSetup(content.setup, model, mesh);
      this.view = MeshView.create(mesh, fields, setup, events);
      this.setup = this.view && setup;
    } else if (model.dofs > 0) this.view = new CurveView(model, events);
    if (dials.length > 0 && model.outputNames.length > 0) this.response = new ResponseView(model, dials, events);
    const { view, response } = this;
    if (view instanceof MeshView) {
      this.colourBar = new ColourBar();
      this.frameMotion(view);
    }
    this.legend = this.setup && legendOf(this.setup);
    const absent = element('p', { class: 'notice' }, mesh ? NO_WEBGL : 'This model has no field to draw.');
    this.element = element(
      'section',
      { class: 'stage card', 'aria-label': 'Picture' },
      this.toolbar(),
      element(
        'div',
        { class: 'viewport' },
        this.only(view?.element ?? absent, 'field', 'setup'),
        response ? this.only(response.element, 'curve') : model.dofs === 0 && absent.cloneNode(true),
        this.caution,
        this.failure,
      ),
      this.legend,
      this.colourBar && this.only(this.colourBar.element, 'field'),
    );
    view?.element.addEventListener('keydown', ({ key, ctrlKey, metaKey }) => {
      if (key === 's' && !ctrlKey && !metaKey) void this.save();
    });
    this.arrange();
  }

  draw(frame: Frame | undefined, probe: Spot | undefined): void {
    const { state } = this;
    this.arrange();
    if (state.tab === 'curve') this.response?.draw(state);
    else if (state.tab === 'setup') this.view?.draw(state, undefined, undefined);
    else this.view?.draw(state, frame, probe);
    if (frame) this.colourBar?.show(this.fieldTitle(), frame.scale, state.colormap);
    this.failure.hidden = true;
  }

  /** Covers the picture with the reason why there is none. */
  fail(message: string): void {
    this.arrange();
    Object.assign(this.failure, { hidden: false, textContent: message });
  }

  /** Shows some sentences above the picture, or none. */
  warn(warnings: readonly string[]): void {
    const text = warnings.map((warning) => warning[0].toUpperCase() + warning.slice(1)).join(' ');
    // A screen reader repeats an alert whenever its text is set.
    if (text !== this.caution.textContent) Object.assign(this.caution, { hidden: !text, textContent: text });
  }

  private only(part: HTMLElement, ...tabs: Tab[]): HTMLElement {
    this.parts.set(part, tabs);
    return part;
  }

  private arrange(): void {
    const { tab, symbols } = this.state;
    if (this.legend) this.legend.hidden = tab === 'curve' || (tab === 'field' && !symbols);
    if (this.element.dataset.tab === tab) return;
    this.element.dataset.tab = tab;
    this.response?.element.removeAttribute('aria-busy');
    for (const [part, tabs] of this.parts) part.hidden = !tabs.includes(tab);
    for (const [name, tool] of this.tabs) tool.setAttribute('aria-pressed', String(name === tab));
  }

  /** Leaves room around the mesh for where the sliders can take it, short of making it small. */
  private frameMotion(view: MeshView): void {
    const { fields } = this;
    const { warp, setting } = this.state;
    if (canWarp(fields)) {
      const peaks = fields.ranges('u').map(([, peak]) => peak);
      const usual = peaks[0] > 0 ? peaks[0] : Infinity;
      fields.survey.forEach((other, i) => {
        if (peaks[i] > 0) view.include(other, fields.componentsAt(other), warp * Math.min(1, (2 * usual) / peaks[i]));
      });
    }
    if (fields.model.data.shape) for (const other of fields.survey) view.include(other, [], 0);
    view.includeSymbols(setting);
    view.reset();
  }

  private toolbar(): HTMLElement {
    const { fields, state, view, response, events } = this;
    const { model } = fields;
    const change = (part: Partial<State>): void => {
      Object.assign(state, part);
      events.onChange();
    };
    const offered = { field: model.dofs > 0, setup: this.setup, curve: response };
    for (const tab of Object.keys(offered) as Tab[])
      if (offered[tab])
        this.tabs.set(
          tab,
          button(TAB_NAMES[tab], () => change({ tab })),
        );
    // In 1D, ux is u.
    const names = fields.names.filter((name) => name !== 'ux' || model.components > 1 || state.field === name);
    const choices = names.map((name) => [name, fieldLabel(model, name)] as const);
    const field = select('Field', choices, state.field, (name) => change({ field: name as Shown }));
    const save = button('Save PNG', () => void this.save());
    return element(
      'div',
      { class: 'toolbar' },
      this.tabs.size > 1 && element('div', { class: 'tabs' }, ...this.tabs.values()),
      element(
        'div',
        { class: 'choices' },
        names.length > 0 && this.only(field, 'field'),
        ...(response?.tools.map((tool) => this.only(tool, 'curve')) ?? []),
      ),
      view instanceof MeshView &&
        this.only(
          button('Reset view', () => view.reset(), { class: 'reset' }),
          'field',
          'setup',
        ),
      view ? save : response && this.only(save, 'curve'),
    );
  }

  private fieldTitle(): string {
    const { model } = this.fields;
    return withUnit(fieldLabel(model, this.state.field), fieldUnit(model, this.state.field));
  }

  private async save(): Promise<void> {
    const { state } = this;
    if (!this.failure.hidden) return;
    const colourBar = state.tab === 'field' ? this.colourBar : undefined;
    const details = this.dials.map(({ label, unit = '' }, i) =>
      `${label} = ${formatNumber(state.setting[i], 6)} ${unit}`.trim(),
    );
    if (colourBar) details.unshift(this.fieldTitle());
    if (colourBar && state.warp !== 0) details.push(`warp × ${formatNumber(state.warp)}`);
    savePicture(await (state.tab === 'curve' ? this.response : this.view)!.picture(), {
      title: this.content.title,
      detail: details.join('  ·  '),
      colours: colourBar && { colormap: state.colormap, marks: colourBar.marks },
    });
  }
}
