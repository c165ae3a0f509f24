import { combine, type Modes } from '../combine.js';
import { pickComponent } from './component.js';
import type { HeatModel } from './heat-model.js';
import type { Solid } from './materials.js';
import { componentOf, type FieldName, isOfHeat, isStress } from './names.js';
import { nodalReadings } from './readings.js';
import { StressField } from './stress-field.js';

/** The fields of a model at all nodes. Fields of one solution are asked for together, so it is kept between calls. */
export class NodalFields {
  private latest: { u: Float64Array; coefficients: Float64Array } | undefined;
  private readonly stress: StressField | undefined;
  /** In a thermoelastic model, the fields of its temperature. */
  readonly heat: { readonly fields: NodalFields; readonly model: HeatModel } | undefined;

  constructor(
    private readonly basis: Modes,
    private readonly dofs: number,
    private readonly components: number,
    solid: Solid | undefined,
  ) {
    this.stress = solid && new StressField(basis, solid, nodalReadings);
    if (!solid?.heat) return;
    const { model, conductor } = solid.heat;
    this.heat = { model, fields: new NodalFields(model.modes, dofs / components, 1, conductor) };
  }

  /** The solution with these coefficients, and a copy of them. It holds until they change. */
  solution(coefficients: Float64Array): { u: Float64Array; coefficients: Float64Array } {
    if (!this.latest?.coefficients.every((value, m) => value === coefficients[m])) {
      const u = combine(this.basis, coefficients, this.latest?.u ?? new Float64Array(this.dofs));
      this.latest = { u, coefficients: coefficients.slice() };
    }
    return this.latest;
  }

  /** Fills `out` with a field that the model has. */
  evaluate(name: FieldName, coefficients: Float64Array, mu: Float64Array, out: Float64Array): Float64Array {
    const { components, heat } = this;
    if (heat && isOfHeat(name)) return heat.fields.evaluate(name, heat.model.coefficients(mu), mu, out);
    const solution = this.solution(coefficients);
    if (isStress(name)) return this.stress!.evaluate(name, solution, mu, out);
    return pickComponent(solution.u, components, componentOf(name, components), out);
  }
}
