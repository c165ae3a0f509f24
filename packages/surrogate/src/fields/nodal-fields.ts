import { combine, mapModes, type Modes } from '../combine.js';
import { pickComponent } from './component.js';
import type { Solid } from './materials.js';
import { componentOf, type FieldName, isStress } from './names.js';
import { NodalStress } from './stress.js';

interface StressWork {
  readonly nodal: NodalStress;
  readonly H: Float64Array;
  /** The gradient of each mode, where adding these up is faster than recovering the gradient of their sum. */
  readonly gradientModes: Modes | undefined;
}

/** The fields of a model at all nodes. Fields of one solution are asked for together, so it is kept between calls. */
export class NodalFields {
  private readonly u: Float64Array;
  private coefficients: Float64Array | undefined;
  private stress: StressWork | undefined;
  private gradientIsCurrent = false;

  constructor(
    private readonly basis: Modes,
    dofs: number,
    private readonly components: number,
    private readonly solid: Solid | undefined,
  ) {
    this.u = new Float64Array(dofs);
  }

  /** Fills `out` with a field that the model has. */
  evaluate(name: FieldName, coefficients: Float64Array, mu: Float64Array, out: Float64Array): Float64Array {
    const { u, components } = this;
    if (!this.coefficients?.every((value, m) => value === coefficients[m])) {
      this.coefficients = coefficients.slice();
      combine(this.basis, coefficients, u);
      this.gradientIsCurrent = false;
    }
    if (!isStress(name)) return pickComponent(u, components, componentOf(name, components), out);
    const { nodal, H, gradientModes } = (this.stress ??= this.prepareStress());
    if (!this.gradientIsCurrent) {
      if (gradientModes) combine(gradientModes, coefficients, H);
      else nodal.recovery.apply(u, H);
      this.gradientIsCurrent = true;
    }
    return nodal.evaluate(name, H, mu, out);
  }

  private prepareStress(): StressWork {
    const nodal = new NodalStress(this.solid!);
    const { recovery, gradientSize } = nodal;
    const few = this.basis.length * gradientSize < recovery.cost;
    const gradientModes = few ? mapModes(this.basis, gradientSize, (mode, H) => recovery.apply(mode, H)) : undefined;
    return { nodal, H: new Float64Array(gradientSize), gradientModes };
  }
}
