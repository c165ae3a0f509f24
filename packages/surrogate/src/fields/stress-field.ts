import { combine, mapModes, type Modes } from '../combine.js';
import type { Solid } from './materials.js';
import type { StressName } from './names.js';
import type { Readings } from './readings.js';
import type { SiteLayout } from './sites.js';
import { StressRecovery } from './stress.js';

interface Prepared {
  readonly layout: SiteLayout;
  readonly recovery: StressRecovery;
  readonly H: Float64Array;
  /** The gradient of each mode, where adding these up is faster than recovering the gradient of their sum. */
  readonly gradientModes: Modes | undefined;
  /** The solution whose gradient `H` holds. */
  coefficients?: Float64Array;
}

/** Readings of the stress all over a solid, for any coefficients. They follow a jump that moves with the parameters. */
export class StressField {
  private prepared: Prepared | undefined;

  constructor(
    private readonly modes: Modes,
    private readonly solid: Solid,
    private readonly readingsOf: (solid: Solid, layout: SiteLayout) => Readings,
  ) {}

  /** `u` is the solution that the coefficients give. They must be a new array whenever they change. */
  evaluate(
    name: StressName,
    { u, coefficients }: { u: Float64Array; coefficients: Float64Array },
    mu: Float64Array,
    out: Float64Array,
  ): Float64Array {
    const layout = this.solid.sides.at(mu);
    if (this.prepared?.layout !== layout) this.prepared = this.prepare(layout);
    const { recovery, H, gradientModes } = this.prepared;
    if (this.prepared.coefficients !== coefficients) {
      if (gradientModes) combine(gradientModes, coefficients, H);
      else recovery.gradient.apply(u, H);
      this.prepared.coefficients = coefficients;
    }
    return recovery.evaluate(name, H, mu, out);
  }

  private prepare(layout: SiteLayout): Prepared {
    const { modes, solid } = this;
    const recovery = new StressRecovery(this.readingsOf(solid, layout));
    const { gradient } = recovery;
    const few = !solid.sides.moving && modes.length * gradient.size < gradient.cost;
    const gradientModes = few ? mapModes(modes, gradient.size, (mode, H) => gradient.apply(mode, H)) : undefined;
    return { layout, recovery, H: new Float64Array(gradient.size), gradientModes };
  }
}
