import { spawnSync } from 'node:child_process';
import { expect, test } from '@jest/globals';
import { findMeshers } from '@mor/mesh/node';
import { project, storedJob } from './project.js';

/** 100 × 40 × 10 mm, with a hole of radius 1. The IGES fixture is the same plate. */
const PLATE = `SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 100, 40, 10}; Cylinder(2) = {50, 20, -1, 0, 0, 12, 1};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };\n`;
const VOLUME = 40000 - 10 * Math.PI;
const TWO_BOXES = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 20, 10, 10}; Box(2) = {20, 0, 0, 20, 10, 10};\n';

const { native } = await findMeshers();
const folder = project({ 'plate.geo': PLATE, 'two.geo': TWO_BOXES, 'plate.IGS': storedJob('cad/holed-plate.iges') });
for (const file of ['plate.step', 'plate.brep', 'two.step'])
  spawnSync(native.path, [file.replace(/\..*/, '.geo'), '-0', '-o', file], { cwd: folder.folder });
const describe = (...args) => JSON.parse(folder.neurom('mesh', '--json', ...args).stdout);

test.each(['plate.step', 'plate.brep', 'plate.IGS'])('%s has its volume, and a round hole at order 2', (file) => {
  const { order, measure, faces } = describe(file, '--size', '20');
  expect([order, faces.length]).toEqual([2, 7]);
  expect(measure / VOLUME).toBeCloseTo(1, 6);
  const bore = faces.find(({ area }) => area < 100);
  expect(bore.area / (20 * Math.PI)).toBeCloseTo(1, 3);
  expect(bore.centre).toEqual([50, 20, 5].map((x) => expect.closeTo(x, 3)));
});

test("a file keeps its own unit, unless another is asked for; the size is in the mesh's", () => {
  folder.write('metres.stp', folder.read('two.step').replaceAll('.MILLI.', '$'));
  const side = (...args) => describe(...args).extent.max[0];
  expect(side('metres.stp', '--size', '10')).toBeCloseTo(40, 9);
  expect(side('metres.stp', '--size', '1000', '--unit', 'cm')).toBeCloseTo(4000, 7);
  expect(side('two.step', '--size', '0.4', '--unit', 'in')).toBeCloseTo(40 / 25.4, 9);
});

test('the solids of an assembly are groups, and conduct in series once they are glued', async () => {
  folder.write(
    'job.toml',
    `mesh = { file = "two.step", unit = "m", size = 0.01, glue = true }
physics = { kind = "heat" }
parameters = { k = [10, 100] }
groups = { cold = { boundary = "x == 0" }, hot = { boundary = "x == 0.04" } }
material = [{ group = 1, conductivity = 5 }, { group = 2, conductivity = "k" }]
boundary = [{ group = "cold", temperature = 0 }, { group = "hot", flux = 1000 }]
outputs = { rise = { mean = "u", group = "hot" } }`,
  );
  const { surrogate, summary } = await folder.run();
  expect(surrogate.outputs({ k: 20 }).rise).toBeCloseTo(1000 * (0.02 / 5 + 0.02 / 20), 6);
  expect(summary.warnings).toEqual([]);
});

test.each([
  ['empty.step', () => '', [], /empty\.step: it is empty/],
  ['other.stp', () => 'solid cube\nendsolid', [], /other\.stp: it does not start as a STEP/],
  ['cut.step', () => folder.read('plate.step').slice(0, 5000), [], /^error: cut\.step: /m],
  ['same.brep', () => folder.read('plate.brep'), ['--unit', 'm'], /BREP file has no unit.*Give a scale/],
  ['same.geo', () => PLATE, ['--unit', 'm'], /geometry has no unit.*Give a scale/],
  ['same.step', () => folder.read('plate.step'), ['--unit', 'yard'], /unit.*"yard"/],
])('%s is refused', (name, content, options, message) => {
  folder.write(name, content());
  const { status, stderr } = folder.neurom('mesh', name, ...options);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
