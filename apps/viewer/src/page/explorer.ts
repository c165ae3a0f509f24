import { MorError } from '@mor/core';
import type { Surrogate } from '@mor/surrogate';
import { standingWarnings } from '@mor/surrogate/internal';
import type { PageContent } from '@mor/jobs';
import { element } from './dom.js';
import { Fields } from './fields.js';
import { firstView } from './first-view.js';
import { readLink, showLink } from './link.js';
import { displayStrip } from './panel/display.js';
import { Outputs } from './panel/outputs.js';
import { parametersSection } from './panel/parameters.js';
import { Probe } from './panel/probe.js';
import type { Slider } from './panel/slider.js';
import { Stage } from './stage.js';
import { argumentsAt, type Dial, dialsOf, type State } from './state.js';
import { CurveView } from './views/curve-view.js';
import { MeshView } from './views/mesh-view.js';

/** The sliders are at rest once they have not moved for this long. */
const REST_MILLISECONDS = 150;

/** The live part of the page: the picture, and the controls beside it. */
export class Explorer {
  readonly element: HTMLElement;
  readonly dials: readonly Dial[];
  readonly state: State;
  readonly stage: Stage;
  readonly outputs: Outputs;
  private readonly fields: Fields;
  private readonly probe: Probe | undefined;
  private readonly sliders: readonly Slider[];
  /** What the link asked for in vain. It shows until a slider moves. */
  private linkFaults: readonly string[] = [];
  private pending = false;
  private restTimer: number | undefined;

  constructor(
    readonly model: Surrogate,
    content: PageContent,
    warn: (warning: string) => void,
  ) {
    const { mesh } = model.data;
    const { view: wishes = {}, reference } = content;
    const dials = (this.dials = dialsOf(model));
    const fields = (this.fields = new Fields(model, dials, content.meshError));
    const state = (this.state = firstView(fields, wishes, warn));
    this.outputs = new Outputs(model);
    this.probe = mesh && new Probe(mesh, fields, this.refresh);
    const { view, setup } = (this.stage = new Stage(fields, dials, state, content, {
      onChange: this.refresh,
      onPick: (points) => this.probe?.pick(points),
    }));
    if (view instanceof CurveView && mesh && reference) view.compareWith(reference, warn);
    const focus = model.parameters.find(({ name, aliases = [] }) => [name, ...aliases].includes(wishes.focus ?? ''));
    const parameters = parametersSection(dials, state.setting, focus?.name, () => this.slide());
    this.sliders = parameters.sliders;
    const kind = { coloured: view instanceof MeshView, symbols: setup !== undefined };
    this.element = element(
      'div',
      { class: 'explorer' },
      element('div', { class: 'picture' }, this.stage.element, view && displayStrip(fields, state, kind, this.refresh)),
      element('div', { class: 'panel card' }, this.outputs.element, parameters.element, this.probe?.element),
    );
    this.followLink();
    addEventListener('hashchange', () => this.followLink());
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

  private slide(): void {
    this.linkFaults = [];
    clearTimeout(this.restTimer);
    this.restTimer = window.setTimeout(() => {
      this.restTimer = undefined;
      showLink(this.dials, this.state.setting);
      this.guarded(() => this.outputs.show(this.state.setting, { atRest: true }));
    }, REST_MILLISECONDS);
    this.refresh();
  }

  private followLink(): void {
    const link = readLink(location.hash, this.dials);
    if (!link) return;
    this.sliders.forEach((slider, i) => slider.set(link.setting[i]));
    this.linkFaults = link.faults;
    this.refresh();
  }

  private update(): void {
    const { model, state, stage } = this;
    this.guarded(() => {
      // The warnings that hold everywhere are listed below the picture.
      const local = model.warningsAt(...argumentsAt(model, state.setting)).slice(standingWarnings(model.data).length);
      stage.warn([...this.linkFaults, ...local]);
      this.outputs.show(state.setting, { atRest: this.restTimer === undefined });
      const frame = model.dofs > 0 ? this.fields.frame(state) : undefined;
      stage.draw(frame, this.probe?.show(frame));
    });
  }

  private guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      // The results of earlier values must not stand beside the new ones.
      this.outputs.clear();
      this.probe?.show(undefined);
      this.stage.fail((error as Error).message);
      if (!(error instanceof MorError)) throw error;
    }
  }
}
