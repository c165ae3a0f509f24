import { MorError, Random } from '@mor/core';
import type { FieldName, Surrogate } from '@mor/surrogate';
import { fieldOf, isStress, magnitudeOf, SidedStress } from '@mor/surrogate/internal';
import { type Range, rangeOf } from '../chart/axis.js';
import { argumentsAt, type Dial, type Setting, type Shown, type State, valueAlong } from './state.js';
import { type Spot, valueAtSpot } from './views/view.js';

/** How many settings stand for the whole parameter range. */
const SURVEY_SIZE = 14;

/** The solution at one setting. Its arrays hold until the next frame. */
export interface Frame {
  readonly name: Shown;
  /** One for each node or, with `sided`, for each of its slots. */
  readonly values: Float64Array;
  /** Set for a stress that jumps with the material. */
  readonly sided: SidedStress | undefined;
  /** The value at a point. */
  readonly at: (spot: Spot) => number;
  /** The components of a vector solution. A scalar one has none. */
  readonly components: readonly Float64Array[];
  /** Where the nodes are, if parameters move them. */
  readonly nodes: Float64Array | undefined;
  readonly range: Range;
  /** What the colours or the axis span. */
  readonly scale: Range;
}

/** Evaluates the nodal fields of a model for the page. */
export class Fields {
  readonly names: readonly Shown[];
  readonly componentNames: readonly FieldName[];
  /** The defaults, and then corners and inner points of the parameter range. */
  readonly survey: readonly Setting[];
  readonly sided: SidedStress | undefined;
  private readonly values: Float64Array;
  private readonly slotValues: Float64Array;
  private readonly components: Float64Array[];
  private moved: { setting: string; nodes: Float64Array } | undefined;
  private readonly envelopes = new Map<Shown, Range>();

  constructor(
    readonly model: Surrogate,
    dials: readonly Dial[],
    private readonly meshError?: readonly number[],
  ) {
    this.names = meshError ? [...model.fieldNames, 'mesh_error'] : model.fieldNames;
    this.componentNames = model.fieldNames.filter((name) => /^u[xyz]$/.test(name));
    this.values = new Float64Array(model.dofs / model.components);
    this.sided = sidedStressOf(model);
    this.slotValues = new Float64Array(this.sided?.nodes.length ?? 0);
    this.components = this.componentNames.map(() => new Float64Array(this.values.length));
    const random = new Random(1);
    const corner = (k: number, i: number): number => (i < 3 ? (k >> i) & 1 : random.integer(2));
    const others = Array.from({ length: dials.length > 0 ? SURVEY_SIZE - 1 : 0 }, (_, k) =>
      dials.map((dial, i) => valueAlong(dial, k < 2 ** Math.min(3, dials.length) ? corner(k, i) : random.uniform())),
    );
    this.survey = [dials.map(({ initial }) => initial), ...others];
  }

  frame({ field, setting, fixedScale }: State): Frame {
    const envelope = fixedScale ? this.envelope(field) : [];
    const values = this.valuesOf(field, setting);
    const range = rangeOf([values]);
    const { model, sided } = this;
    const stress = field !== 'mesh_error' && isStress(field) ? field : undefined;
    return {
      name: field,
      values,
      sided: stress && sided,
      at: (spot) =>
        sided && stress ? sided.at(stress, spot, ...argumentsAt(model, setting)) : valueAtSpot(spot, values),
      components: this.componentsAt(setting),
      nodes: this.nodesAt(setting),
      range,
      scale: rangeOf([range, envelope]),
    };
  }

  componentsAt(setting: Setting): Float64Array[] {
    return this.componentNames.map((name, i) => this.evaluate(name, setting, this.components[i]));
  }

  /** The nodes, if parameters move them. The same setting gives the same array. */
  nodesAt(setting: Setting): Float64Array | undefined {
    const { model } = this;
    if (!model.data.shape) return undefined;
    if (this.moved?.setting !== setting.join())
      this.moved = { setting: setting.join(), nodes: model.nodes(...argumentsAt(model, setting)) };
    return this.moved.nodes;
  }

  /** The range of a field at each setting of the survey. Where the model fails, the range is empty. */
  ranges(name: Shown): Range[] {
    return this.survey.map((setting) => {
      try {
        return rangeOf([this.valuesOf(name, setting)]);
      } catch (error) {
        // The page says so when the user goes there.
        if (error instanceof MorError) return rangeOf([]);
        throw error;
      }
    });
  }

  /** The range of a field over the survey. */
  envelope(name: Shown): Range {
    if (!this.envelopes.has(name)) this.envelopes.set(name, rangeOf(this.ranges(name)));
    return this.envelopes.get(name)!;
  }

  private valuesOf(name: Shown, setting: Setting): Float64Array {
    if (name === 'mesh_error') return Float64Array.from(this.meshError!);
    if (!this.sided || !isStress(name)) return this.evaluate(name, setting, this.values);
    return this.sided.field(name, ...argumentsAt(this.model, setting), this.slotValues);
  }

  private evaluate(name: FieldName, setting: Setting, out: Float64Array): Float64Array {
    const [mu, options] = argumentsAt(this.model, setting);
    return this.model.field(name, mu, { ...options, out });
  }
}

function sidedStressOf(model: Surrogate): SidedStress | undefined {
  try {
    return SidedStress.of(model);
  } catch (error) {
    // A material that has no value somewhere fails again, and in view, when a stress is chosen.
    if (error instanceof MorError) return undefined;
    throw error;
  }
}

/** What to call a field in a list or on a scale. */
export function fieldLabel({ data: { physics }, components }: Surrogate, name: Shown): string {
  if (name === 'mesh_error') return 'Mesh error';
  const elastic = physics?.kind === 'elasticity';
  if (name === 'von_mises') return 'von Mises stress';
  if (name === 'szz' && physics?.plane === 'axisymmetric') return 'Hoop stress σzz';
  if (name === 'temperature') return 'Temperature';
  if (name.startsWith('q')) return `Heat flux ${name === 'q' ? '|q|' : name}`;
  if (/^s\d$/.test(name)) return `Principal stress σ${name.slice(1)}`;
  if (name.startsWith('s')) return `Stress σ${name.slice(1)}`;
  const symbol = name === 'u' && components > 1 ? '|u|' : name;
  return `${elastic ? 'Displacement' : physics ? 'Temperature' : 'Solution'} ${symbol}`;
}

/** A job gives units to its outputs only, so a field takes that of an output of its kind. */
export function fieldUnit({ data: { outputs = [] } }: Surrogate, name: Shown): string | undefined {
  if (name === 'mesh_error') return '% of the energy norm, per cell';
  const units = outputs.flatMap((output) => {
    const field = 'integral' in output || output.overTime === 'integral' ? undefined : fieldOf(output);
    return field && output.unit && magnitudeOf(field) === magnitudeOf(name) ? [output.unit] : [];
  });
  return new Set(units).size === 1 ? units[0] : undefined;
}

/** The unit of an output, if it has one. */
export function outputUnit({ data }: Surrogate, name: string): string | undefined {
  return data.outputs?.find((output) => output.name === name)?.unit;
}
