import { describe, expect, test } from '@jest/globals';
import { InputError } from '@mor/core';
import { block, runInMemory } from './memory.js';

const MESHES = { 2: block([4, 1], [8, 2]), 3: block([4, 1, 1], [4, 2, 2]) };

const run = (d, text) =>
  runInMemory({ 'job.toml': `mesh = { file = "part.msh", estimate = false }\n${text}`, 'part.msh': MESHES[d] });
const warningsOf = async (d, text) => (await run(d, text)).summary.warnings;

describe.each([2, 3])('in %iD', (d) => {
  const vector = (x, y) => `[${[x, y, 0].slice(0, d).join(', ')}]`;
  const solid = (boundaries, { law = 'linear', more = '', materials = '{ E = 1000, nu = 0.3 }' } = {}) =>
    `physics = { kind = "elasticity", law = "${law}"${d === 2 ? ', plane = "stress"' : ''} }
material = [${materials}]
boundary = [{ group = "left", displacement = ${vector(0, 0)} }, ${boundaries}]
${more}`;
  const heat = (boundaries, { more = '', materials = '{ conductivity = 2 }' } = {}) =>
    `physics = { kind = "heat" }
material = [${materials}]
boundary = [{ group = "left", temperature = 20 }, ${boundaries}]
${more}`;
  const pull = `{ group = "right", traction = ${vector(1, 0)} }`;
  const heated = '{ group = "right", flux = 1 }';
  const film = 'convection = { h = 1, ambient = 0 }';

  test.each([
    [
      'a load on a clamp',
      solid(`${pull}, { group = "left", traction = ${vector(0, 1)} }`),
      /traction of boundary "left" has no effect,/,
    ],
    [
      'a load across a roller',
      solid(`{ group = "right", ux = 0, traction = ${vector(1, 1)} }`),
      /has no effect along x,/,
    ],
    [
      'a pressure on a roller',
      solid('{ group = "right", ux = 0.01, pressure = 1 }'),
      /pressure of boundary "right" has no effect/,
    ],
    [
      'a flux on a temperature',
      heat(`${heated}, { group = "left", flux = 5 }`),
      /flux of boundary "left" has no effect/,
    ],
    ['convection on a temperature', heat(`{ group = "left", ${film} }`), /convection of boundary "left" has no effect/],
    [
      'a capacity in a steady job',
      heat(heated, { materials: '{ conductivity = 2, capacity = 5 }' }),
      /capacity .* has no effect.*\[time\]/,
    ],
    [
      'a capacity left out',
      heat(heated, { more: 'time = { end = 1e5, steps = 4 }' }),
      /capacity of the material is not given/,
    ],
    [
      'two materials without groups',
      heat(heated, { materials: '{ conductivity = 2 }, { conductivity = 3 }' }),
      /the material has no effect/,
    ],
    [
      'a material that a later one covers',
      heat(heated, {
        materials: '{ conductivity = 1 }, { group = "far", conductivity = 2 }, { group = "far", conductivity = 3 }',
      }),
      /material "far" has no effect/,
    ],
    [
      'a temperature that a later one replaces',
      heat('{ group = "left", temperature = 80 }'),
      /temperature of boundary "left" has no effect, since later/,
    ],
    ['a load given twice', solid(`${pull}, ${pull}`), /is given twice/],
    ['a load beyond the mesh', heat('{ group = "top", flux = "5 * (x > 400)" }'), /is zero wherever the mesh takes it/],
    ['no load', solid('{ group = "right", uy = 0 }'), /every load and imposed value is zero/],
    [
      'degrees',
      solid(`{ group = "right", traction = ${vector('"cos(a)"', 0)} }`, { more: 'parameters = { a = [0, 90] }' }),
      /write a \* pi \/ 180/,
    ],
    [
      'a parameter in no formula',
      heat(heated, { more: 'parameters = { k = [1, 2] }' }),
      /no expression uses the parameter "k"/,
    ],
    ['a flux on a skin that holds an interface', heat('{ group = "skin", flux = 1 }'), /also acts inside the body/],
    ['convection on an interface', heat(`{ group = "middle", ${film} }`), /also acts inside the body/],
    [
      'a pressure on an interface',
      solid('{ group = "middle", pressure = 1 }'),
      /pushes along \(-1, 0.*into group "near"|pushes along \(1, 0.*into group "far"/,
    ],
    [
      'a large rotation at one end of a range',
      solid(`{ group = "right", traction = ${vector(0, '"F"')} }`, {
        more: 'parameters = { F = { range = [0, 20], default = 0.1 } }',
      }),
      /too large for the linear law.* at F = 20/,
    ],
    [
      'a large strain',
      solid('{ group = "right", ux = 1 }'),
      /too large for the linear law: the body has strains of 2\d %/,
    ],
    [
      'a load in Pa and E in MPa',
      solid(`{ group = "right", traction = ${vector(1e6, 0)} }`),
      /times its own length.*one system of units/,
    ],
    [
      'a pressure on a surface that shrinks',
      solid('{ group = "right", pressure = -300 }', { law: 'neo-hookean' }),
      /is a dead load/,
    ],
  ])('%s draws one warning', async (_, job, message) => {
    expect(await warningsOf(d, job)).toEqual([
      expect.stringMatching(new RegExp(`^job\\.toml[:\\d]*: .*(${message.source})`)),
    ]);
  });

  test.each([
    ['a load beside a clamp', solid(`{ group = "top", traction = ${vector(0, -0.1)} }`)],
    ['a load along a roller', solid(`{ group = "right", uy = 0, traction = ${vector(1, 0)} }`)],
    ['a support given twice', solid(`${pull}, { group = "left", ux = 0 }`)],
    ['an imposed displacement alone', solid('{ group = "right", ux = 0.01 }')],
    [
      'an angle in radians',
      solid(`{ group = "right", traction = ${vector('"cos(a)"', 0)} }`, { more: 'parameters = { a = [0, 6.29] }' }),
    ],
    ['a small pressure under a nonlinear law', solid('{ group = "right", pressure = 5 }', { law: 'neo-hookean' })],
    ['a flux of zero', heat(`${heated}, { group = "top", flux = 0 }`)],
    ['a source on an interface', heat('{ group = "middle", flux = 1 }')],
    [
      'a material for a rest that is empty',
      heat(heated, {
        materials: '{ conductivity = 1 }, { group = "near", conductivity = 2 }, { group = "far", conductivity = 3 }',
      }),
    ],
    ['a transient job without units', heat(heated, { more: 'time = { end = 1, steps = 10 }' })],
  ])('%s draws none', async (_, job) => {
    expect(await warningsOf(d, job)).toEqual([]);
  });

  test('the side that an inner pressure is said to push is the way that the interface moves', async () => {
    const { summary } = await run(
      d,
      solid('{ group = "middle", pressure = 1 }', { more: 'outputs = { moved = { mean = "ux", group = "middle" } }' }),
    );
    expect(summary.warnings[0]).toContain(summary.outputs.moved > 0 ? '"far"' : '"near"');
  });

  test.each([
    [
      'a pressure on an interface drawn both ways',
      solid('{ group = "zigzag", pressure = 1 }'),
      /direction is ambiguous/,
    ],
    [
      'a film coefficient that reaches zero',
      heat('{ group = "right", convection = { h = "h", ambient = 0 } }', {
        more: 'parameters = { h = [0, 10] }',
      }).replace('temperature = 20', 'flux = 1'),
      /for h = 0, .*Keep h above 0/,
    ],
    [
      'an output named __proto__',
      heat(heated, { more: 'outputs = { __proto__ = { mean = "u" } }' }),
      /"__proto__" is reserved/,
    ],
  ])('%s is refused', async (_, job, message) => {
    const error = await run(d, job).catch((caught) => caught);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  test('capitals and no-break spaces give the result of the clean file', async () => {
    const job = solid(pull, {
      materials: '{ E = 1000, nu = 0 }',
      more: 'outputs = { tip = { mean = "UX", group = "right" } }',
    });
    const pasted = job.replace('"elasticity"', '"ELASTICITY"').replaceAll(' = ', '\u00a0=\u202f\u200b');
    expect((await run(d, pasted)).summary.outputs.tip).toBeCloseTo(4 / 1000, 12);
  });
});
