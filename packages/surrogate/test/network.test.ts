import { describe, expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import { ExpressionParameterFunctional, GenericParameterFunctional, Parameters } from '@mor/functions';
import { fromRows, identity, matrix } from '@mor/linalg';
import { activate, NetworkMap, NeuralNetwork, Surrogate, writeSurrogate } from '../src/index.js';

const DEFINITIONS = {
  tanh: Math.tanh,
  sigmoid: (x) => 1 / (1 + Math.exp(-x)),
  relu: (x) => (x > 0 ? x : 0),
  elu: (x) => (x > 0 ? x : Math.exp(x) - 1),
  softplus: (x) => (x > 100 ? x : Math.log(1 + Math.exp(x))),
};

describe('activations', () => {
  const points = Float64Array.from([
    -1e300,
    -20,
    0,
    20,
    1e300,
    ...Array.from({ length: 9001 }, (_, i) => (i - 4500) / 99.7),
  ]);

  test.each(Object.keys(DEFINITIONS))('%s follows its definition to rounding', (name) => {
    const values = points.slice();
    activate(name, values);
    const errors = points.map((x, i) => Math.abs(values[i] - DEFINITIONS[name](x)) / Math.max(1, values[i]));
    expect(Math.max(...errors)).toBeLessThan(1e-15);
  });

  test('tanh keeps the digits of small values, passes NaN on, and stays within the range given', () => {
    const values = Float64Array.of(7, 1e-200, NaN, 7);
    activate('tanh', values, 1, 3);
    expect([...values]).toEqual([7, 1e-200, NaN, 7]);
  });
});

describe('a network map', () => {
  const parameters = new Parameters({ a: 1, b: 1 });
  const inputs = [new ExpressionParameterFunctional('a', parameters)];
  const network = new NeuralNetwork({ inputs: 1, hidden: [], outputs: 2, units: 'tanh' });
  const surrogate = (parts, names = ['a', 'b']) =>
    new Surrogate({
      parameters: names.map((name) => ({ name, range: [0, 1] })),
      basis: identity(2),
      map: new NetworkMap(parameters, { network, inputs, ...parts }),
    });

  test.each([
    [() => surrogate({ inputs: [] }), /takes 1 inputs, not 0/],
    [() => surrogate({ factors: [...inputs, ...inputs, ...inputs] }), /do not split among 3 factors/],
    [() => surrogate({ decoder: matrix(3, 2) }), /decoder needs 2 rows/],
    [() => surrogate({ times: Float64Array.of(0, 1) }), /other times/],
    [() => surrogate({}, ['b', 'a']), /is for the parameters \{a: 1, b: 1\}/],
    [() => writeSurrogate(surrogate({ inputs: [new GenericParameterFunctional(() => 1, {})] })), /holds no code/],
    [() => network.withWeights(new Float64Array(3)), /has 4 weights, but 3/],
    [() => network.withWeights(Float64Array.of(0, NaN, 0, 0)), /finite/],
    [() => network.evaluate(fromRows([[1, 2]])), /takes 1 inputs, not 2/],
    [() => new NeuralNetwork({ inputs: 1, hidden: [1e5, 1e5], outputs: 1, units: 'tanh' }), /the limit is/],
  ])('refuses parts that do not fit (%#)', (run, message) => {
    expect(run).toThrow(InputError);
    expect(run).toThrow(message);
  });
});
