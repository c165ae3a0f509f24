import type { PageContent, Series } from '@mor/jobs';
import { MorError } from '@mor/core';
import { ExpressionFunction, Parameters } from '@mor/functions';
import type { Surrogate } from '@mor/surrogate';
import { rangeOf } from '../../chart/axis.js';
import { fieldLabel, type Frame } from '../fields.js';
import { argumentsAt, type State, sweep } from '../state.js';
import { ChartBox } from './chart-box.js';
import { Curve } from './curve.js';
import { type Spot, valueAtSpot, type View, type ViewEvents } from './view.js';

/** More nodes than this would only thicken the curve. */
export const MAX_SHOWN_NODES = 600;

/** A field of a 1D model against x, or the solution of a model with no mesh against its index. */
export class CurveView implements View {
  private readonly box = new ChartBox();
  readonly element = this.box.element;
  readonly curve: Curve;
  private analytic: ((state: State) => Series) | undefined;

  constructor(
    private readonly model: Surrogate,
    { onPick }: ViewEvents,
  ) {
    this.curve = new Curve(model.data.mesh, model.dofs / model.components);
    if (!model.data.mesh) return;
    this.element.classList.add('pickable');
    this.element.addEventListener('click', ({ clientX }) => {
      onPick([[this.box.xAt(clientX - this.element.getBoundingClientRect().left)]]);
    });
  }

  /** Draws the analytic solution beside u. If it cannot be read, the reason goes to `warn`. */
  compareWith({ label, expression }: NonNullable<PageContent['reference']>, warn: (warning: string) => void): void {
    const { model } = this;
    const sizes = Object.fromEntries(model.parameters.map(({ name, size = 1 }) => [name, size]));
    const x = Float64Array.from(sweep({ label: 'x', range: rangeOf([this.curve.x]), initial: 0 }, 401));
    try {
      const parameters = new Parameters(model.data.times ? { ...sizes, t: 1 } : sizes);
      const exact = new ExpressionFunction(expression, { dimDomain: 1, parameters, coordinates: ['x'] });
      this.analytic = ({ setting }) => {
        const [mu, { time }] = argumentsAt(model, setting);
        return { label, x, y: exact.evaluateFlat(x, time === undefined ? mu : { ...mu, t: time }), style: 'dashed' };
      };
    } catch (error) {
      if (!(error instanceof MorError)) throw error;
      warn(`"${label}" cannot be drawn: ${error.message}`);
    }
  }

  draw(state: State, { name, values, scale }: Frame, probe: Spot | undefined): void {
    const { model, curve, analytic } = this;
    const { mesh } = model.data;
    const series: Series[] = [{ label: 'Model', x: curve.x, y: curve.trace(values) }];
    if (analytic && (name === 'u' || name === 'ux')) series.push(analytic(state));
    if (mesh && state.edges && mesh.nodeCount <= MAX_SHOWN_NODES) {
      series.push({ label: 'Nodes', x: mesh.nodes, y: values, style: 'points' });
    }
    if (probe) series.push({ label: 'Probe', x: probe.point, y: [valueAtSpot(probe, values)], style: 'ring' });
    this.box.show({
      title: '',
      xLabel: mesh ? 'x' : 'Index',
      yLabel: fieldLabel(model, name),
      series,
      yIncludes: scale,
    });
  }

  picture(): Promise<HTMLCanvasElement> {
    return this.box.picture();
  }
}
