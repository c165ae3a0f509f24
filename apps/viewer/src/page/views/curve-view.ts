import type { PageContent, Series } from '@mor/jobs';
import { MorError } from '@mor/core';
import { ExpressionFunction, Parameters } from '@mor/functions';
import { Mesh } from '@mor/mesh';
import type { Surrogate } from '@mor/surrogate';
import type { SidedStress } from '@mor/surrogate/internal';
import { rangeOf } from '../../chart/axis.js';
import { withUnit } from '../../text.js';
import { fieldLabel, fieldUnit, type Frame } from '../fields.js';
import { argumentsAt, type State, sweep } from '../state.js';
import { ChartBox } from './chart-box.js';
import { Curve } from './curve.js';
import type { Spot, View, ViewEvents } from './view.js';

/** More nodes than this would only thicken the curve. */
export const MAX_SHOWN_NODES = 600;

/** A field of a 1D model against x, or the solution of a model with no mesh against its index. */
export class CurveView implements View {
  private readonly box = new ChartBox();
  readonly element = this.box.element;
  readonly curve: Curve;
  /** Through the slots of a stress that jumps. */
  private sidedCurve: { curve: Curve; x: Float64Array } | undefined;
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

  draw(state: State, { name, values, sided, at, scale }: Frame, probe: Spot | undefined): void {
    const { model, analytic } = this;
    const { mesh } = model.data;
    const { curve, x } = sided ? (this.sidedCurve ??= curveThrough(sided)) : { curve: this.curve, x: mesh?.nodes };
    const series: Series[] = [{ label: 'Model', x: curve.x, y: curve.trace(values) }];
    if (analytic && (name === 'u' || name === 'ux')) series.push(analytic(state));
    if (mesh && x && state.edges && mesh.nodeCount <= MAX_SHOWN_NODES) {
      series.push({ label: 'Nodes', x, y: values, style: 'points' });
    }
    if (probe) series.push({ label: 'Probe', x: probe.point, y: [at(probe)], style: 'ring' });
    this.box.show({
      title: '',
      xLabel: mesh ? 'x' : 'Index',
      yLabel: withUnit(fieldLabel(model, name), fieldUnit(model, name)),
      series,
      yIncludes: scale,
    });
  }

  picture(): Promise<HTMLCanvasElement> {
    return this.box.picture();
  }
}

/** A curve on the mesh taken apart at its jumps, so that it has a gap at each. */
function curveThrough({ table: { mesh }, nodes, slots }: SidedStress): { curve: Curve; x: Float64Array } {
  const x = Float64Array.from(nodes, (node) => mesh.nodes[node]);
  const blocks = [{ type: mesh.blocks[0].type, connectivity: slots }];
  return { curve: new Curve(new Mesh({ dimension: 1, nodes: x, blocks }), x.length), x };
}
