import { ComputationError, InputError } from '@mor/core';
import { Parameters } from '@mor/functions';
import { rowMajor } from '@mor/linalg';
import { combine, mapModes, type Modes } from '../combine.js';
import type { ComputedTemperature } from '../data.js';
import { MAX_SOLUTION } from '../limits.js';
import type { CoefficientMap } from '../maps/map.js';
import { checkFinite, largestSize } from '../numbers.js';

/** What expressions call the coefficients of a computed temperature. */
export const TEMPERATURE_MODES = 'temperature_modes';

/** The reduced temperature that drives a thermoelastic body. */
export class HeatModel {
  readonly modes: Modes;
  /** The parameters, and then the coefficients of the temperature. */
  readonly variables: Parameters;
  private readonly map: CoefficientMap;
  /** The largest absolute value of each mode, which shows an overflow without a look at every node. */
  private readonly peaks: Float64Array;
  private readonly values: Float64Array;
  private readonly own: Float64Array;
  private isKnown = false;

  constructor({ basis, map }: ComputedTemperature, parameters: Parameters) {
    const [count, nodes] = basis.shape;
    if (count === 0 || map.size !== count)
      throw new InputError(`The map of the temperature gives ${map.size} coefficients, for ${count} modes.`);
    if (parameters.has(TEMPERATURE_MODES))
      throw new InputError(`The name "${TEMPERATURE_MODES}" is reserved. Rename it.`);
    map.check?.({ parameters, modes: count, times: undefined });
    const flat = rowMajor(basis);
    checkFinite(flat, 'The basis of the temperature');
    this.modes = Array.from({ length: count }, (_, m) => flat.subarray(m * nodes, (m + 1) * nodes));
    this.variables = Parameters.merge(parameters, new Parameters({ [TEMPERATURE_MODES]: count }));
    this.peaks = Float64Array.from(this.modes, largestSize);
    this.map = map;
    this.values = new Float64Array(this.variables.dimension);
    this.own = this.values.subarray(parameters.dimension);
  }

  /** The coefficients at flat parameter values. They hold until the next call. */
  coefficients(mu: Float64Array): Float64Array {
    const { values, own } = this;
    let isSame = this.isKnown;
    for (let i = 0; isSame && i < mu.length; i++) isSame = mu[i] === values[i];
    if (isSame) return own;
    // If the map throws, what it has half written must not pass for a result.
    this.isKnown = false;
    values.set(mu);
    this.map.evaluate(mu, own);
    const bound = own.reduce((sum, c, m) => sum + Math.abs(c) * this.peaks[m], 0);
    if (!(bound < MAX_SOLUTION))
      throw new ComputationError('The model gives no finite temperature at these parameter values.');
    this.isKnown = true;
    return own;
  }

  /** Gives the temperatures of some nodes. They hold until the next call. */
  at(nodes: Int32Array): (mu: Float64Array) => Float64Array {
    const modes = mapModes(this.modes, nodes.length, (mode, row) => nodes.forEach((node, a) => (row[a] = mode[node])));
    const temperatures = new Float64Array(nodes.length);
    return (mu) => combine(modes, this.coefficients(mu), temperatures);
  }

  /** The values of `variables`. They hold until the next call. */
  valuesAt(mu: Float64Array): Float64Array {
    this.coefficients(mu);
    return this.values;
  }

  /** Makes a map of `variables` one of the parameters alone. */
  drive(map: CoefficientMap): CoefficientMap {
    const errorBound = map.errorBound?.bind(map);
    return {
      kind: map.kind,
      size: map.size,
      evaluate: (mu, out) => map.evaluate(this.valuesAt(mu), out),
      ...(errorBound && { errorBound: (mu, out) => errorBound(this.valuesAt(mu), out) }),
      check: (context) => map.check?.({ ...context, parameters: this.variables }),
      store: () => map.store(),
    };
  }
}
