import { expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import * as D from '@mor/discretizers';
import { ExpressionFunction } from '@mor/functions';
import { ImplicitEulerTimeStepper } from '@mor/models';

const domain = D.discretizeDomain(new D.RectDomain(), { diameter: 0.5 });
const flux = new ExpressionFunction('[x[0], x[0]]');

test.each([
  ['diffusionConstant', (options) => new D.FvDiffusionOperator(domain, 1, options)],
  ['lxfLambda', (options) => new D.LinearAdvectionLaxFriedrichsOperator(domain, [1, 0], options)],
  ['lxfLambda', (options) => new D.LaxFriedrichsFlux(flux, options)],
  ['lxfLambda', (options) => D.nonlinearAdvectionLaxFriedrichsOperator(domain, flux, options)],
  ['gausspoints', (options) => D.nonlinearAdvectionEngquistOsherOperator(domain, flux, options)],
  ['grid_type', (options) => D.discretizeDomain(new D.RectDomain(), options)],
])('the keyword %s of pyMOR is refused, not passed over (%#)', (keyword, make) => {
  expect(() => make({ [keyword]: 100 })).toThrow(InputError);
  expect(() => make({ [keyword]: 100 })).toThrow(`no option "${keyword}"`);
});

test('finite volumes with nt take implicit steps', () => {
  const { model } = D.discretizeInstationaryFv(D.burgersProblem(), { diameter: 0.5, nt: 4 });
  expect(model.timeStepper).toBeInstanceOf(ImplicitEulerTimeStepper);
});
