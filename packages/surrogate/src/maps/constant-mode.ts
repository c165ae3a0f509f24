import { ConstantParameterFunctional } from '@mor/functions';
import { matrix, type Matrix, rowMajor } from '@mor/linalg';
import type { Surrogate } from '../surrogate.js';
import { ConstantMap } from './constant.js';
import { Sdirk2GalerkinMap } from './galerkin/sdirk2.js';
import { GalerkinMap } from './galerkin/stationary.js';
import type { GalerkinTerm } from './galerkin/terms.js';
import { TransientGalerkinMap } from './galerkin/transient.js';
import type { CoefficientMap } from './map.js';
import { NetworkMap } from './network/map.js';
import type { SampledSystem } from './sampled/equations.js';
import { SampledGalerkinMap } from './sampled/steady.js';
import { SampledTransientMap } from './sampled/transient.js';
import { SeparatedMap } from './separated.js';

const ONE = new ConstantParameterFunctional(1);

/** The model whose solution is larger by `offset` everywhere. It has one more mode, and the same kind of map and error bound. */
export function withConstantMode(model: Surrogate, offset: number): Surrogate {
  const { basis, map, times } = model.data;
  return model.with({ basis: bordered(basis, 1, 0, offset), map: withLeadingOne(map, times?.length ?? 1) });
}

function withLeadingOne(map: CoefficientMap, timeCount: number): CoefficientMap {
  if (map instanceof SeparatedMap)
    return new SeparatedMap(map.factors.map((factor) => ({ ...factor, values: bordered(factor.values, 1, 0, 1) })));
  if (map instanceof NetworkMap)
    return new NetworkMap(map.parameters, { ...map.parts, lifting: [ONE, ...(map.parts.lifting ?? [])] });
  // The first equation says that its coefficient is 1, as those of the Dirichlet modes do.
  const size = map.size + 1;
  if (map instanceof SampledGalerkinMap) {
    const known = { ...map.known, coefficients: bordered(map.known.coefficients, 0, 1, 1) };
    return new SampledGalerkinMap(map.parameters, withIdleMode(map.system), known);
  }
  if (map instanceof SampledTransientMap) {
    const { system, storage, initial } = map.parts;
    const parts = {
      system: withIdleMode(system),
      storage: withIdleMode({ ...system, ...storage }),
      initial: initial.map(longerVector),
    };
    return new SampledTransientMap(map.parameters, { ...map.parts, ...parts });
  }
  if (map instanceof GalerkinMap) {
    const { operator, load } = map.system;
    const rank = rankOf([...operator, ...load]);
    return new GalerkinMap({
      ...map.system,
      size,
      operator: [...operator.map(largerMatrix), unitTerm(size, size, rank)],
      load: [...load.map(longerVector), unitTerm(1, size, rank)],
    });
  }
  if (map instanceof TransientGalerkinMap || map instanceof Sdirk2GalerkinMap) {
    const { operator, mass, load, initial, coercivity } = map.system;
    const rank = rankOf([...operator, ...load]);
    const parts = {
      size,
      operator: [...operator.map(largerMatrix), unitTerm(size, size, rank)],
      mass: mass.map(largerMatrix),
      load: [...load.map(longerVector), unitTerm(1, size, rank)],
      initial: [...initial.map(longerVector), unitTerm(1, size, coercivity && (rankOf(initial) ?? 0))],
    };
    return map instanceof Sdirk2GalerkinMap
      ? new Sdirk2GalerkinMap({ ...map.system, ...parts })
      : new TransientGalerkinMap({ ...map.system, ...parts });
  }
  if (!(map instanceof ConstantMap)) throw new Error(`A map of the kind "${map.kind}" cannot take a constant mode.`);
  const values = matrix(timeCount, map.size);
  (map as CoefficientMap).evaluate(new Float64Array(0), values.data);
  return new ConstantMap(bordered(values, 0, 1, 1));
}

/** A first mode whose coefficient is 1, and which the equations do not read. */
function withIdleMode({ size, lifting, samples, operator, load }: SampledSystem): SampledSystem {
  return {
    size: size + 1,
    lifting: [ONE, ...lifting],
    samples: samples.map((sample) => ({ ...sample, modes: bordered(sample.modes, 0, 1) })),
    operator: operator.map(largerMatrix),
    load: load.map(longerVector),
  };
}

function rankOf(terms: readonly GalerkinTerm[]): number | undefined {
  return terms.at(0)?.residual?.shape[1];
}

function largerMatrix<Term extends GalerkinTerm>(term: Term): Term {
  return { ...term, values: bordered(term.values, 1, 1), residual: term.residual && bordered(term.residual, 1, 0) };
}

function longerVector(term: GalerkinTerm): GalerkinTerm {
  return { ...term, values: bordered(term.values, 0, 1) };
}

function unitTerm(rows: number, columns: number, rank: number | undefined): GalerkinTerm {
  const values = matrix(rows, columns);
  values.set(0, 0, 1);
  return { coefficient: ONE, values, residual: rank === undefined ? undefined : matrix(rows, rank) };
}

/** A copy with rows above it and columns to its left, which hold `value`. */
function bordered(M: Matrix, top: number, left: number, value = 0): Matrix {
  const [rows, columns] = M.shape;
  const [entries, result] = [rowMajor(M), matrix(top + rows, left + columns)];
  result.data.fill(value);
  for (let i = 0; i < rows; i++)
    result.data.set(entries.subarray(i * columns, (i + 1) * columns), (top + i) * (left + columns) + left);
  return result;
}
