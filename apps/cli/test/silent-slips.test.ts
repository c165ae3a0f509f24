import { spawnSync } from 'node:child_process';
import { describe, expect, test } from '@jest/globals';
import { project, rectangle, rowsOf } from './project.js';

/** A strip of 4 × 1, with nodes every 0.5. */
const STRIP = `${rectangle(4, 1)}Transfinite Curve{1, 3} = 9; Transfinite Curve{2, 4} = 3; Transfinite Surface{1};`;
const MESH = 'mesh = { file = "part.geo" }';
const HEAT = 'physics = { kind = "heat" }\nmaterial = [{ conductivity = 1 }]';
const REVOLVED = HEAT.replace('"heat"', '"heat", plane = "axisymmetric"');
const COLD = '{ group = "wall", temperature = 0 }';
const SHEET = 'physics = { kind = "elasticity", plane = "stress" }';
const ROLLERS = 'boundary = [{ group = "wall", ux = 0 }, { group = "bottom", uy = 0 }]';
const PULLED = 'boundary = [{ group = "wall", displacement = [0, 0] }, { group = "tip", force = [1e-3, 0] }]';

const run = async (job, files) => (await project({ 'job.toml': job, 'part.geo': STRIP, ...files }).run()).summary;
const warningsOf = async (tables, file = 'part.geo', files = {}) =>
  (await run(`mesh = { file = "${file}", estimate = false }\n${tables}`, files)).warnings;
const just = (pattern) => (pattern ? [expect.stringMatching(pattern)] : []);

describe('a group that the mesh does not match', () => {
  test.each(
    [
      // The strict comparison loses the facets on both ends: 1 is left of 2.
      [
        'boundary = "y == 1 and x > 1 and x < 3"',
        /job\.toml:\d: group "g" .* length of 1 should be about 100 % larger/,
      ],
      ['nodes = "y == 1 and x >= 1 and x <= 2.25"', /length of 1 should be about \d\d % larger/],
      ['cells = "x > 3.25"', /group "g" is made of whole cells.* area of 0\.75 lies on the wrong side/],
      ['point = [2.2, 1]', /group "g" is the node at \(2, 1\), which is 0\.2 from its point/],
      ['boundary = "y == 1 and x >= 1 and x <= 3"'],
      ['boundary = "x > 3.7"'],
      ['cells = "x > 3"'],
      ['point = [2, 1]'],
    ].map(([entry, message]) => ({ entry, message })),
  )('$entry', async ({ entry, message }) => {
    const tables = `${HEAT}\ngroups = { g = { ${entry} } }\nboundary = [${COLD}, { group = "g", power = 1 }]`;
    expect(await warningsOf(tables)).toEqual(just(message));
  });

  test('may bound a maximum', async () => {
    const tables = `${HEAT}\ngroups = { g = { cells = "x > 3.25" } }\nboundary = [${COLD}, { group = "tip", flux = 1 }]`;
    expect(await warningsOf(`${tables}\noutputs = { T = { max = "u", group = "g" } }`)).toEqual([]);
  });
});

test('the number of a CAD part is not taken for a face in silence', async () => {
  const { folder, write, run } = project({
    'save.geo': 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Save "part.brep";\n',
  });
  expect(spawnSync('gmsh', ['save.geo', '-0'], { cwd: folder }).status).toBe(0);
  const warnings = async (group) => {
    write(
      'job.toml',
      `mesh = { file = "part.brep", size = 1, estimate = false }\n${HEAT}\ngroups = { wall = { faces = [2] } }\nboundary = [${COLD}, { group = ${group}, power = 1 }]`,
    );
    return (await run()).summary.warnings;
  };
  expect(await warnings('1')).toEqual(just(/job\.toml:5: boundary group 1 is the whole of part 1.*faces = \[1\]/));
  expect(await warnings('"1"')).toEqual([]);
});

test('an axisymmetric deck is not solved as a plane one in silence', async () => {
  const deck =
    '*NODE\n1,1,0\n2,2,0\n3,2,1\n4,1,1\n*ELEMENT,TYPE=DCAX4\n1,1,2,3,4\n*NSET,NSET=wall\n1,2\n*NSET,NSET=top\n3,4\n';
  const warnings = (physics) =>
    warningsOf(`${physics}\nboundary = [${COLD}, { group = "top", power = 1 }]`, 'part.inp', { 'part.inp': deck });
  expect(await warnings(HEAT)).toEqual(
    just(/part\.inp:6: DCAX4 is an element for axisymmetry.*plane = "axisymmetric"/),
  );
  expect(await warnings(REVOLVED)).toEqual([]);
});

describe('the axis of revolution is a line', () => {
  const withAxis = (entry) =>
    `${REVOLVED}\nboundary = [{ group = "tip", temperature = 2 }, { group = "wall", ${entry} }]`;

  test('so a flux on it does nothing', async () => {
    expect(await warningsOf(withAxis('flux = 1'))).toEqual(just(/flux of boundary "wall" has no effect.*axis/));
  });

  test('so a power on it gives the temperature −ln r', async () => {
    const outputs = 'outputs = { peak = { max = "u" }, mean = { mean = "u" } }';
    const { accuracy } = await run(`${MESH}\n${withAxis('power = 1')}\n${outputs}`);
    expect([accuracy.peak.singular, accuracy.mean.singular]).toEqual([true, false]);
  });

  test('so a temperature on it holds nothing', async () => {
    const { accuracy } = await run(`${MESH}\n${withAxis('temperature = 1')}\noutputs = { mean = { mean = "u" } }`);
    expect(accuracy.mean.singular).toBe(true);
  });
});

test.each(
  [
    ['', 'expansion = 1e-5, temperature = 350', /reference_temperature is not given.*below 350/],
    [', reference_temperature = 20', 'body_force = [1e-3, 0]', /reference_temperature has no effect/],
    [', reference_temperature = 0', 'expansion = 1e-5, temperature = 350'],
    ['', 'expansion = 1e-5, temperature = 80'],
    ['', 'G = 0.3, angle = "atan2(y, x + 1)"', /is in degrees.*Write "degrees\(atan2\(y, x \+ 1\)\)"/],
    ['', 'G = 0.3, angle = "atan2(y, x + 1) * 180 / pi"'],
  ].map(([setting, keys, message]) => ({ setting, keys, message })),
)('a material with $keys$setting', async ({ setting, keys, message }) => {
  const tables = `${SHEET.replace(' }', `${setting} }`)}\nmaterial = [{ E = 1, nu = 0.3, ${keys} }]\n${PULLED}`;
  expect(await warningsOf(tables)).toEqual(just(message));
});

describe('what is zero but for rounding meets any tolerance', () => {
  const REFINED = 'mesh = { file = "part.geo", tolerance = 0.01 }';
  const WARM = 'boundary = [{ group = "wall", temperature = 300 }]';
  const STEEL = `${SHEET}\nmaterial = [{ E = 2e5, nu = 0.3 }]\nboundary = [{ group = "wall", displacement = [1, 0] }]`;
  const HEATED = `${SHEET}\nmaterial = [{ E = 2e5, nu = 0.3, expansion = 1e-5, temperature = 100 }]`;
  const HELD = ROLLERS.replace(']', ', { group = "tip", ux = 0 }, { group = "top", uy = 0 }]');

  test.each([
    ['the flux at a uniform temperature', `${HEAT}\n${WARM}\noutputs = { q = { max = "q" } }`],
    ['a uniform temperature with no outputs', `${HEAT}\n${WARM}`],
    ['the stress of a rigid motion', `${STEEL}\noutputs = { s = { max = "von_mises" } }`],
    ['the energy of a rigid motion', STEEL],
    ['the motion of a heated body that is held', `${HEATED}\n${HELD}\noutputs = { u = { max = "u" } }`],
    [
      'the power into a body at rest',
      `${HEAT}\nboundary = [{ group = "wall", convection = { h = 1, ambient = 300 } }]
time = { end = 10, initial = 300, tolerance = 0.01 }\noutputs = { P = { reaction = "u", group = "wall" } }`,
    ],
  ])('%s', async (_, tables) => {
    const { warnings, refinement } = await run(`${REFINED}\n${tables}`);
    expect(warnings).toEqual([]);
    expect(refinement.levels).toHaveLength(1);
  });
});

test('eval gives the temperature of a thermoelastic model', async () => {
  const { run, neurom } = project({
    'part.geo': STRIP,
    'points.csv': 'x,y\n1.3,0.2\n',
    'job.toml': `mesh = { file = "part.geo", estimate = false }\n${SHEET.replace('"elasticity"', '"thermoelasticity"')}
material = [{ E = 1, nu = 0, expansion = 1e-5, conductivity = 2 }]
${ROLLERS.replace(']', `, ${COLD}, { group = "tip", flux = 6 }]`)}`,
  });
  await run();
  const atPoints = neurom('eval', 'out/model.mor', '--points', 'points.csv').stdout;
  expect(atPoints).toMatch(/^x,y,ux,uy,temperature\n/);
  for (const [x, , , , T] of [...rowsOf(atPoints), ...rowsOf(neurom('eval', 'out/model.mor').stdout)])
    expect(T).toBeCloseTo(3 * x, 6);
});

test('a stress at a point between two materials has two values', async () => {
  // Both layers are stretched by 1e-3, so each has the stress E / 1000.
  const warnings = await warningsOf(`${SHEET}\ngroups = { upper = { cells = "y > 0.5" } }
material = [{ E = 1000, nu = 0 }, { group = "upper", E = 3000, nu = 0 }]
${ROLLERS.replace(']', ', { group = "tip", ux = 0.004 }]')}
[outputs]
along = { value = "sxx", at = [1.2, 0.5] }
across = { value = "syy", at = [1.2, 0.5] }
inside = { value = "sxx", at = [1.2, 0.501] }`);
  expect(warnings).toEqual(just(/job\.toml:7: "along" lies where materials meet.*sxx is 1 in .* and 3 in .*"upper"/));
});

test('a point in space does not stay on a mesh that a parameter stretches', async () => {
  const job = `mesh = { file = "part.geo", estimate = false }\n${HEAT}
parameters = { length = [3, 5] }\nshape = { L = "length" }\ngroups = { g = { point = [2, 1] } }
boundary = [${COLD}, { group = "tip", flux = 1 }]\noutputs = { T = { mean = "u", group = "g" } }`;
  const { warnings } = await run(job, { 'part.geo': `L = 4;\n${STRIP.replace(/\{4(, \d, 0\})/g, '{L$1')}\n` });
  expect(warnings).toContainEqual(expect.stringMatching(/"g" is the node at \([12]\.5, 1\).*moves with the mesh/));
});
