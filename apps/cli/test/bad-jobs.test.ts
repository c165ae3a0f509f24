import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { jobSchema } from '@mor/cli';
import { InputError } from '@mor/core';
import { examples, project, TENSION } from './project.js';

async function refusal(run) {
  const error = await run().catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

describe("mor's format", () => {
  const edited = (from, to) => project({ ...TENSION, 'job.toml': TENSION['job.toml'].replace(from, to) });

  test.each([
    ['uy = 0', 'traction = [0, 1]', /job\.toml:\d+: .*rigid/i],
    ['nu = 0.3', 'nu = 0.5', /job\.toml:1[3-6]: .*nu/],
    ['[100, 300]', '[-100, 300]', /job\.toml:1[3-6]: .*E\b/],
    ['[100, 300]', '[300, 100]', /job\.toml:10: .*"stiffness".*Write \[100, 300\]/],
    ['[100, 300]', '[100]', /job\.toml:10: parameters\.stiffness must be a list/],
    ['"wall"', '"Wall"', /job\.toml:19: [^]*Did you mean "wall"/],
    ['size =', 'szie =', /job\.toml:3: unknown key "szie".*Did you mean "size"/],
    ['[physics]', '[phisics]', /job\.toml:5: .*Did you mean "physics"/],
    ['size = 0.5', 'max_modes = 5', /job\.toml:3: .*belongs under \[reduction\]/],
    ['"elasticity"', '"elastcity"', /job\.toml:6: .*Did you mean "elasticity"/],
    ['size = 0.5', 'size = "0.5"', /job\.toml:3: mesh\.size must be a finite number, not "0\.5"\. Remove the quotes/],
    ['size = 0.5', 'order = "2"', /job\.toml:3: mesh\.order must be 1 or 2, not "2"\. Remove the quotes/],
    ['plane = "stress"', '', /physics\.plane is missing/],
    ['"stiffness"', '"stifness"', /job\.toml:1[3-6]: [^]*Did you mean "stiffness"/],
    ['nu = 0.3', 'nu = 0.3\nconductivity = 2', /job\.toml:17: .*does not apply to elasticity/],
    ['nu = 0.3', 'nu = 0,3', /job\.toml:16:\d+: [^]*decimals with a point/],
    ['nu = 0.3', 'nu = nan', /job\.toml:16: material\.nu must be/],
    ['[[material]]', '[material]', /job\.toml:13: .*\[\[material\]\]/],
    ['"Bar.geo"', '"bar.geo"', /job\.toml:2: cannot find bar\.geo.*Did you mean "Bar\.geo"/],
    ['["load", 0]', '["load"]', /job\.toml:2[6-8]: .*traction/],
    ['[1, 0.5]', '[7, 0.5]', /job\.toml:32: .*7, 0\.5/],
    ['load = [0, 5]', 'x = [0, 5]', /job\.toml:11: .*Rename/],
  ])('%s as %s is refused', async (from, to, message) => {
    expect(await refusal(edited(from, to).run)).toMatch(message);
  });

  test('a parameter that nothing uses is a warning', async () => {
    const { summary } = await edited('[parameters]', '[parameters]\nnu = [0, 1]').run();
    expect(summary.warnings).toEqual([expect.stringMatching(/job\.toml:10: no expression uses the parameter "nu"/)]);
  });

  const text = `# Pièce\n${TENSION['job.toml']}`;
  test.each([
    ['a byte-order mark and CRLF', `\uFEFF${text.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['Windows-1252', Buffer.from(text, 'latin1')],
  ])('a job saved with %s runs', async (_, content) => {
    expect((await project({ ...TENSION, 'job.toml': content }).run()).summary.outputs.stretch).toBeCloseTo(0.05, 10);
  });

  test('the schema for editors knows the keys and allows no others', () => {
    expect(jobSchema()).toMatchObject({ additionalProperties: false, properties: { mesh: { required: ['file'] } } });
  });
});

describe("NeuROM's format", () => {
  const text = readFileSync(join(examples, 'Configurations/plate.toml'), 'utf8').replace(
    'refinment = 2',
    'refinment = 1',
  );
  const edited = (from = '', to = '') => project({ 'job.toml': text.replace(from, to) }, { from: examples });

  test.each([
    [/Normal = 0/g, 'Normal = 1', /job\.toml:\d+: .*rigid/i],
    ['nu = 0.3', 'nu = 0.5', /job\.toml:30: material\.nu must be below 0\.5/],
    ['para_1_min = 1e-3', 'para_1_min = 0', /job\.toml:48: para_1_min must be above 0/],
    ['para_2_min = 0', 'para_2_min = 7', /job\.toml:51: .*must be below para_2_max/],
    ['Entity = 113', 'Entity = 131', /job\.toml:19: [^]*113/],
    ['Volume_element = 100', 'Volume_element = 10', /job\.toml:6: [^]*100/],
    ['Name =', 'name =', /job\.toml:5: .*Did you mean "Name"[^]*geometry\.Name is missing/],
    ['"AngleStiffness"', '"AngleStifness"', /Did you mean "AngleStiffness"/],
    ['Normal = 1', 'Normal = 2', /job\.toml:15: .*no component in 2D/],
  ])('%s as %s is refused', async (from, to, message) => {
    expect(await refusal(edited(from, to).run)).toMatch(message);
  });

  test('an unknown key is a warning', async () => {
    const { summary } = await edited('n_modes_max', 'n_mode_max').run();
    expect(summary.warnings).toEqual([
      expect.stringMatching(/job\.toml:41: unknown key "n_mode_max".*Did you mean "n_modes_max"/),
    ]);
  });

  test('too few modes are a warning, and no missed tolerance of the job', async () => {
    const { summary, toleranceMissed } = await edited('n_modes_max = 50', 'n_modes_max = 1').run();
    expect([toleranceMissed, summary.warnings]).toEqual([
      false,
      [expect.stringMatching(/1e-5 was missed: the error reaches/)],
    ]);
  });

  test("a mesh under NeuROM's cache name is used only while it is newer than the geometry", async () => {
    const { run, read, write, path } = edited();
    write('Geometries/Plate_order_1_0.5.msh', read('Geometries/Plate_order_1_0.25.msh'));
    const fine = (await run()).summary.nodes;
    utimesSync(path('Geometries/Plate_order_1_0.5.msh'), 0, 0);
    expect((await run()).summary.nodes).toBeLessThan(fine / 3);
  });
});
