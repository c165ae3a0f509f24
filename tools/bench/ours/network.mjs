// M7.
import { discretizeStationaryCg, RectDomain, StationaryProblem } from '@mor/discretizers';
import { ExpressionFunction } from '@mor/functions';
import { NeuralNetworkReductor } from '@mor/reductors';
import { mean } from '../harness/statistics.mjs';
import { measurement, request, send, timed } from './protocol.mjs';

const data = (text) => new ExpressionFunction(text, { dimDomain: 2, parameters: { mu: 1 } });
const problem = new StationaryProblem({
  domain: new RectDomain(),
  diffusion: data('(1 - x[0]) * mu + x[0]'),
  rhs: data('10 * mu + 0.1'),
  dirichletData: data('2 * mu * x[0] + 0.5'),
});
const { model: fom } = discretizeStationaryCg(problem, { diameter: 1 / request.cells });
const [training, validationSet, test] = ['training', 'validation', 'test'].map((name) =>
  request[name].map((mu) => ({ mu })),
);

const { l2Err, annMse, restarts } = request;
const [{ reductor, rom }, seconds] = timed(() => {
  const reductor = new NeuralNetworkReductor(fom, training, { validationSet, l2Err, annMse });
  return { reductor, rom: reductor.reduce({ restarts }) };
});
const result = measurement(seconds);

const exact = test.map((mu) => fom.solve(mu));
const errors = exact.map((u, i) => u.sub(reductor.reconstruct(rom.solve(test[i]))).norm()[0] / u.norm()[0]);
send({ reduce: { ...result, modes: rom.order, error: mean(errors), answer: [fom.order, exact[0].norm()[0]] } });
