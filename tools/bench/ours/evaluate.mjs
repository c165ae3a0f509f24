// Evaluates a saved model for the harness to judge, as ../python/neurom_job.py does for NeuROM's.
import { appendFileSync, readFileSync } from 'node:fs';
import { loadSurrogate } from '@mor/surrogate/node';
import { request, send } from './protocol.mjs';

const model = loadSurrogate(request.model);

function study() {
  for (const [para_1, para_2] of request.samples) appendFileSync(request.values, model.solve({ para_1, para_2 }));
  return {};
}

function bar() {
  appendFileSync(request.values, model.sample(Float64Array.from(request.points), {}));
  return {};
}

function probes() {
  const points = new Float64Array(new Uint8Array(readFileSync(request.points)).buffer);
  for (const mu of request.samples) appendFileSync(request.values, model.sample(points, mu));
  return {};
}

/** The outputs at each sample, and the time of one evaluation, with the samples taking turns. */
function outputs() {
  const { samples } = request;
  const timed = (count) => {
    const start = performance.now();
    for (let k = 0; k < count; k++) model.outputs(samples[k % samples.length]);
    return (performance.now() - start) / 1000 / count;
  };
  timed(5000);
  return { outputs: samples.map((mu) => model.outputs(mu)), seconds: timed(10_000) };
}

/** The area and the displacement gradient of each triangle. */
function plate() {
  const { nodes, blocks } = model.data.mesh;
  const u = model.solve({});
  const [areas, gradients] = [[], []];
  const corners = blocks.flatMap(({ connectivity }) => [...connectivity]);
  for (let first = 0; first < corners.length; first += 3) {
    // The change of one component of a field along the two edges from the first corner.
    const along = (field, k) => [1, 2].map((a) => field[2 * corners[first + a] + k] - field[2 * corners[first] + k]);
    const cross = ([a, b], [c, d]) => a * d - b * c;
    const [x, y] = [along(nodes, 0), along(nodes, 1)];
    const determinant = cross(x, y);
    areas.push(Math.abs(determinant) / 2);
    gradients.push([0, 1].flatMap((k) => [cross(along(u, k), y) / determinant, cross(x, along(u, k)) / determinant]));
  }
  return { areas, gradients };
}

send({ study, bar, probes, outputs, plate }[request.kind]());
