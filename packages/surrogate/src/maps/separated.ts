import { InputError } from '@mor/core';
import { type Matrix, type NpyArray, rowMajor } from '@mor/linalg';
import { MAX_FACTOR_ORDER } from '../limits.js';
import { checkFinite, checkIncreasing } from '../numbers.js';
import { checkFactorOrder, factorBasis } from './factor-basis.js';
import type { CoefficientMap, MapContext, MapReader, StoredMap } from './map.js';

/** The factors of all modes in one parameter: piecewise polynomials, given by their values at `factorNodes`. */
export interface ParameterFactors {
  /** The increasing ends of the elements. */
  readonly nodes: Float64Array;
  readonly order: number;
  /** Shape (modes, elements * order + 1). */
  readonly values: Matrix;
}

/** The map of a proper generalised decomposition: cₘ(μ) = Πₖ aₘₖ(μₖ). */
export class SeparatedMap implements CoefficientMap {
  readonly kind = 'separated';
  readonly size: number;
  private readonly values: Float64Array[];
  private readonly shapes = new Float64Array(MAX_FACTOR_ORDER + 1);

  /** Takes the factors of each parameter value, in flat order. */
  constructor(readonly factors: readonly ParameterFactors[]) {
    if (factors.length === 0) throw new InputError('A separated map needs a parameter. Without one, use ConstantMap.');
    this.size = factors[0].values.shape[0];
    this.values = factors.map(({ nodes, order, values }, k) => {
      checkFactorOrder(order);
      if (nodes.length < 2) throw new InputError(`Factor ${k} needs two nodes or more, not ${nodes.length}.`);
      checkIncreasing(nodes, `The nodes of factor ${k}`);
      const width = (nodes.length - 1) * order + 1;
      if (values.shape[0] !== this.size || values.shape[1] !== width) {
        throw new InputError(
          `The values of factor ${k} must have shape (${this.size}, ${width}), not (${values.shape.join(', ')}).`,
        );
      }
      const flat = rowMajor(values);
      checkFinite(flat, `Factor ${k}`);
      return flat;
    });
  }

  evaluate(mu: Float64Array, out: Float64Array): void {
    const { factors, shapes, size } = this;
    for (let k = 0; k < factors.length; k++) {
      const { nodes, order } = factors[k];
      const values = this.values[k];
      const width = (nodes.length - 1) * order + 1;
      for (let m = 0, at = factorBasis(nodes, order, mu[k], shapes); m < size; m++, at += width) {
        let factor = 0;
        for (let j = 0; j <= order; j++) factor += shapes[j] * values[at + j];
        out[m] = k === 0 ? factor : out[m] * factor;
      }
    }
  }

  check({ parameters: { dimension }, times }: MapContext): void {
    if (times) throw new InputError('A separated map has no times. Make time one of its parameters.');
    if (dimension !== this.factors.length) {
      throw new InputError(`The map has factors for ${this.factors.length} parameter values, not for ${dimension}.`);
    }
  }

  store(): StoredMap {
    const arrays: Record<string, NpyArray> = {};
    this.factors.forEach(({ nodes, values }, k) => {
      arrays[`nodes_${k}`] = { shape: [nodes.length], data: nodes };
      arrays[`values_${k}`] = { shape: [...values.shape], data: this.values[k] };
    });
    return { settings: { orders: this.factors.map(({ order }) => order) }, arrays };
  }
}

/** Reads what `SeparatedMap.store` wrote. */
export const readSeparatedMap: MapReader = (settings, arrays, { parameters, modes }) =>
  new SeparatedMap(
    settings
      .get('orders')
      .items(parameters.dimension)
      .map((item, k) => ({
        order: item.integer(1, MAX_FACTOR_ORDER),
        nodes: arrays.vector(`nodes_${k}`),
        values: arrays.matrix(`values_${k}`, modes),
      })),
  );
