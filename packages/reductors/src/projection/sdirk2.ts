import type { ParameterFunctional, Parameters } from '@mor/functions';
import type { InstationaryModel } from '@mor/models';
import { Sdirk2GalerkinMap } from '@mor/surrogate/internal';
import type { ErrorIndicator } from '../greedy/weak-greedy.js';
import { type CertifiedReductorOptions, checkedCoercivity, reductorOptions } from './certificate.js';
import { compacted, TransientReductor } from './instationary.js';
import { withResidualTerms } from './parabolic.js';
import { checkedMapOptions, type MapOptions, type StateVisitor } from './reductor.js';
import { GrowingResidual } from './residual.js';

/** Galerkin projection of a linear, affine model with SDIRK steps. Its residuals steer a search, but bound no error. */
export class Sdirk2RBReductor extends TransientReductor {
  readonly #coercivity: ParameterFunctional;
  #residual: GrowingResidual | undefined;

  constructor(fom: InstationaryModel, options: CertifiedReductorOptions = {}) {
    super(fom, reductorOptions(new.target.name, options));
    this.#coercivity = checkedCoercivity(fom, options.coercivityEstimator);
  }

  toMap(parameters: Parameters, options: MapOptions = {}): Sdirk2GalerkinMap {
    const { size } = checkedMapOptions(options);
    return new Sdirk2GalerkinMap(compacted(this.equations(parameters, this.modeCount(size))));
  }

  override errorIndicator(visit?: StateVisitor): ErrorIndicator {
    const { fom, modes, dirichlet, product, centre } = this;
    const { parameters, times } = fom;
    this.#residual ??= new GrowingResidual(fom, modes, dirichlet, product);
    const equations = { ...this.equations(parameters, this.modeCount()), coercivity: this.#coercivity };
    const context = { fom, modes, dirichlet, product, centre };
    const map = new Sdirk2GalerkinMap(withResidualTerms(equations, this.#residual, context));
    const states = new Float64Array(times.length * map.size);
    return (samples) =>
      Float64Array.from(samples, (mu, i) => {
        const error = map.indicateError(parameters.flatten(mu), states);
        visit?.(i, states);
        return error;
      });
  }
}
