// G5: many solves in one synchronous loop, each with a new matrix.
import { discretizeStationaryCg, thermalBlockProblem } from '@mor/discretizers';
import { residual } from './checks.mjs';
import { measurement, peakMegabytes, request, send, timed } from './protocol.mjs';

const problem = thermalBlockProblem({ blocks: [2, 2] });
const { model } = discretizeStationaryCg(problem, { diameter: 1 / request.cells });
const mus = problem.parameterSpace.sampleRandomly(request.settle + request.solves, { seed: 1 });

for (const mu of mus.splice(0, request.settle)) model.solve(mu);
const before = peakMegabytes();
const [last, seconds] = timed(() => mus.reduce((_, mu) => model.solve(mu), undefined));
const result = measurement(seconds);
const note = `peak ${Math.round(before)} MB before`;
send({ solves: { ...result, before, note, error: residual(model, last, mus.at(-1)) } });
