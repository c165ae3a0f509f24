import { expect, test } from '@jest/globals';
import { discretizeStationaryCg, RectDomain, StationaryProblem } from '@mor/discretizers';
import { ExpressionFunction } from '@mor/functions';

test('a problem with every term and every kind of side agrees with an independent assembly', () => {
  const f = (text: string) => new ExpressionFunction(text, { dimDomain: 2 });
  const problem = new StationaryProblem({
    domain: new RectDomain(
      [
        [0, 0],
        [2, 1],
      ],
      { right: 'neumann', top: 'robin' },
    ), // other sides: 'dirichlet'
    diffusion: f('[[2 + (x[0] > 0.5), 0.7], [0.2, 1]]'),
    advection: f('[1, -0.5]'),
    reaction: f('0.5'),
    rhs: f('sin(pi * x[0]) * x[1]**2'),
    dirichletData: f('0'),
    neumannData: f('0.4'),
    robinData: [f('2'), f('-1')],
  });
  const { model, mesh } = discretizeStationaryCg(problem, { cells: [12, 8], gridType: 'rect' }); // or 'tria'
  const l2Norm = model.solve().norm(model.products.l2)[0];

  expect(mesh.nodeCount).toBe(13 * 9);
  // From a dense Q1 assembly of the weak form in NumPy, with the data at the centres of the cells.
  expect(l2Norm).toBeCloseTo(0.4156504043048, 11);
});
