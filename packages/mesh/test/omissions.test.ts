import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { loadMesh } from '@mor/mesh/node';
import { explainCadUnit } from '../src/gmsh/cad-unit.js';
import { environmentFor } from '../src/gmsh/node/find-native.js';
import { bytes, GMSH, plate, useFolder } from './helpers.js';
import { OCC, rectangle } from './parts.js';

const { write, path } = useFolder('native');
const gmsh = (geo, name, ...args) => {
  execFileSync(GMSH!, [geo, ...args, '-o', path(name)], { env: environmentFor(GMSH!) });
  return path(name);
};

async function load(file, options = {}) {
  const warnings: string[] = [];
  return { mesh: await loadMesh(file, { ...options, onWarning: (text) => warnings.push(text) }), warnings };
}

// prettier-ignore
test.each([
  ['Curve', 'Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {3, 0, 0}; Line(1) = {1, 2}; Line(2) = {2, 3};', '(2)'],
  ['Surface', `${rectangle(1, [0, 0], [1, 1])}${rectangle(2, [1, 0], [2, 1])}Coherence;`, '(2, 0.5)'],
  ['Volume', `${OCC}Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 2, 1, 1}; Coherence;`, '(2, 0.5, 0.5)'],
])('a %s in no group is named, from a geometry and from its mesh, and each cure ends that', async (keyword, shapes, place) => {
  const script = `${shapes}\nPhysical ${keyword}("a") = {-1};\n`;
  const warning = expect.stringContaining(`${keyword.toLowerCase()} 2, around ${place}, is in no physical group`);
  const geo = write('a.geo', script);
  for (const file of [geo, gmsh(geo, 'a.msh', '-3'), write('old.geo', `${script}Mesh.MshFileVersion = 2.2;`)]) {
    expect((await load(file)).warnings).toEqual([warning]);
  }
  const cures = [`Physical ${keyword}("name") = {2};`, `Delete { ${keyword}{2}; }`, 'Mesh.SaveAll = 1;'];
  for (const cure of cures) expect((await load(write('a.geo', script + cure))).warnings).toEqual([]);
});

test('MSH 2.2 saved with SaveAll is named as the cause of missing groups', async () => {
  const { mesh, warnings } = await load(gmsh(write('a.geo', plate()), 'a.msh', '-2', '-save_all', '-format', 'msh22'));
  expect(warnings).toEqual([expect.stringMatching(/no element is in one.* Mesh.SaveAll/)]);
  expect(() => mesh.group('body')).toThrow(/MSH 2.2 lost them to Mesh.SaveAll/);
});

describe('a CAD file', () => {
  const box = (name) =>
    readFileSync(gmsh(write('box.geo', `${OCC}Box(1) = {0, 0, 0, 2, 1, 1};\n`), name, '-0'), 'utf8');
  const UNIT = 'Geometry.OCCTargetUnit = "M";\n';
  const MERGE = 'Merge "part.step";\n';

  test.each([
    [MERGE, 2000, 1],
    [MERGE + UNIT, 2000, 1],
    ['Merge StrCat("part", ".step");\n', 2000, 1],
    [UNIT + MERGE, 2, 0],
    [UNIT.replace('"M"', '"MM"') + MERGE, 2000, 0],
  ])('in metres draws a warning until its unit is chosen: %j', async (script, length, count) => {
    write('part.step', box('box.step').replaceAll('.MILLI.,.METRE.', '$$,.METRE.'));
    const { mesh, warnings } = await load(write('a.geo', OCC + script));
    expect(mesh.bounds()[1][0]).toBeCloseTo(length, 6);
    expect(warnings).toEqual(
      Array(count).fill(expect.stringMatching(/part.step is in metres, .* to millimetres.* "M";/)),
    );
  });

  test('in millimetres draws none', async () => {
    write('part.step', box('box.step'));
    expect((await load(write('a.geo', OCC + MERGE))).warnings).toEqual([]);
  });

  test('in inches is known as such, in STEP and in IGES', () => {
    const step = `ISO-10303-21;\n#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));\n#2=(CONVERSION_BASED_UNIT('inch',#3)\nLENGTH_UNIT()NAMED_UNIT(#4));`;
    const iges = `${'1H,,1H;,4Hpart,8Hpart.igs,1Ha,1Hb,32,38,6,308,15,4Hpart,1.,1,4HINCH,1,'.padEnd(72)}G      1\n`;
    for (const text of [step, iges]) expect(explainCadUnit('part', bytes(text))).toMatch(/in inches.* by 25.4/);
  });
});
