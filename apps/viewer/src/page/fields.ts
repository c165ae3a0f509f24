import { MorError, Random } from '@mor/core';
import type { FieldName, Surrogate } from '@mor/surrogate';
import { type Range, rangeOf } from '../chart/axis.js';
import { argumentsAt, type Dial, type Setting, type State, valueAlong } from './state.js';

/** How many settings stand for the whole parameter range. */
const SURVEY_SIZE = 14;

/** The solution at one setting. Its arrays hold until the next frame. */
export interface Frame {
  readonly name: FieldName;
  readonly values: Float64Array;
  /** The components of a vector solution. A scalar one has none. */
  readonly components: readonly Float64Array[];
  readonly range: Range;
  /** What the colours or the axis span. */
  readonly scale: Range;
}

/** Evaluates the nodal fields of a model for the page. */
export class Fields {
  readonly componentNames: readonly FieldName[];
  /** The defaults, and then corners and inner points of the parameter range. */
  readonly survey: readonly Setting[];
  private readonly values: Float64Array;
  private readonly components: Float64Array[];
  private readonly envelopes = new Map<FieldName, Range>();

  constructor(
    readonly model: Surrogate,
    dials: readonly Dial[],
  ) {
    this.componentNames = model.fieldNames.filter((name) => /^u[xyz]$/.test(name));
    this.values = new Float64Array(model.dofs / model.components);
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
    const values = this.evaluate(field, setting, this.values);
    const range = rangeOf([values]);
    return { name: field, values, components: this.componentsAt(setting), range, scale: rangeOf([range, envelope]) };
  }

  componentsAt(setting: Setting): Float64Array[] {
    return this.componentNames.map((name, i) => this.evaluate(name, setting, this.components[i]));
  }

  /** The range of a field at each setting of the survey. Where the model fails, the range is empty. */
  ranges(name: FieldName): Range[] {
    return this.survey.map((setting) => {
      try {
        return rangeOf([this.evaluate(name, setting, this.values)]);
      } catch (error) {
        // The page says so when the user goes there.
        if (error instanceof MorError) return rangeOf([]);
        throw error;
      }
    });
  }

  /** The range of a field over the survey. */
  envelope(name: FieldName): Range {
    if (!this.envelopes.has(name)) this.envelopes.set(name, rangeOf(this.ranges(name)));
    return this.envelopes.get(name)!;
  }

  private evaluate(name: FieldName, setting: Setting, out: Float64Array): Float64Array {
    const [mu, options] = argumentsAt(this.model, setting);
    return this.model.field(name, mu, { ...options, out });
  }
}

/** What to call a field in a list or on a scale. */
export function fieldLabel({ data: { physics }, components }: Surrogate, name: FieldName): string {
  const elastic = physics?.kind === 'elasticity';
  if (name === 'von_mises') return 'von Mises stress';
  if (name.startsWith('s')) return `Stress σ${name.slice(1)}`;
  const symbol = name === 'u' && components > 1 ? '|u|' : name;
  return `${elastic ? 'Displacement' : physics ? 'Temperature' : 'Solution'} ${symbol}`;
}
