import { fileURLToPath } from 'node:url';
import { describe, expect, test } from '@jest/globals';
import { examples, project, storedJob } from './project.js';

/** A folder of fixtures. `run` gives the summary of a job, after any edits to its text. */
function fixture(name, from = fileURLToPath(new URL(`fixtures/mesh-faults/${name}`, import.meta.url))) {
  const folder = project({}, { from });
  async function run(job, edit = (text) => text) {
    folder.write('edited.toml', edit(folder.read(job)));
    await folder.run('edited.toml');
    return JSON.parse(folder.read('out/summary.json'));
  }
  return { ...folder, run };
}

const glue = (value) => (job) => job.replace('[mesh]', `[mesh]\nglue = ${value}`);
const about = (words) => expect.arrayContaining([expect.stringMatching(words)]);

describe('parts that share no nodes', () => {
  const { run, neurom, write, read } = fixture('unjoined-parts');

  test('are named with the cure, unless they are meant to be apart', async () => {
    expect((await run('job.toml')).warnings).toEqual(
      about(/part.geo: "chip" \(1\) and "sink" \(2\) touch near \(.*, 5\).* glue = true in \[mesh\]/),
    );
    expect((await run('overlap.toml')).warnings).toEqual(about(/"plate" \(1\) and "chip" \(2\) overlap near/));
    expect((await run('overlap.toml', glue(false))).warnings).not.toEqual(about(/overlap near/));
  });

  test.each([
    ['job.toml', 'Tchip', 45.98],
    ['overlap.toml', 'chip', 2.37],
  ])('are joined by glue in %s', async (job, output, value) => {
    const { outputs, warnings } = await run(job, glue(true));
    expect(outputs[output]).toBeCloseTo(value, 2);
    expect(warnings).not.toEqual(about(/share no nodes/));
  });

  test("are named in NeuROM's format, which has no key for them", async () => {
    write('neurom.toml', storedJob('v1-neurom-strip.toml'));
    write(
      'Geometries/Strip.geo',
      `SetFactory("OpenCASCADE");\nRectangle(1) = {0, 0, 0, 2, 1}; Rectangle(2) = {2, 0, 0, 2, 1}; Physical Surface(1) = {1, 2};
Physical Curve("wall") = {4}; Physical Curve("bottom") = {1, 5}; Physical Curve("tip") = {6};`,
    );
    const { warnings } = await run('neurom.toml');
    expect(warnings.filter((text) => /share no nodes/.test(text))).toEqual([expect.stringContaining('Coherence;')]);
  });

  test('show in neurom mesh, with the extent and the worst cell', () => {
    const { stdout, stderr, status } = neurom('mesh', 'part.geo', '--size', '4');
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^warning: .* touch near/)]);
    expect(stdout).toMatch(
      /extent +\[0, 20\] × \[0, 20\] × \[0, 15\]\npieces +2\n.* × \[0, 5\] "chip"\n.*"sink"\nworst cell quality 0\.\d+ at \(/,
    );
    const facts = JSON.parse(neurom('mesh', 'part.geo', '--size', '4', '--glue', '--json').stdout);
    const extent = { min: [0, 0, 0], max: [20, 20, 15] };
    expect(facts).toMatchObject({ extent, pieces: [{ cells: facts.cells, groups: ['chip', 'sink'], extent }] });
    expect(facts.worst_cell).toEqual({ quality: expect.any(Number), at: Array(3).fill(expect.any(Number)) });
  });

  test('a .geo_unrolled file takes the size as a .geo file does', async () => {
    write('overlap.geo_unrolled', read('overlap.geo'));
    const unrolled = await run('overlap.toml', (job) => job.replace('.geo', '.geo_unrolled'));
    expect(unrolled.nodes).toBe((await run('overlap.toml')).nodes);
  });
});

describe('a surface in no group', () => {
  const { run, write, read } = fixture('ungrouped-surface');
  test('draws a warning, whose cure gives the mean over the whole square', async () => {
    const { warnings } = await run('nocore.toml');
    expect(warnings).toEqual(about(/surface 2, around \(0, 0\), is in no physical group/));
    write('nocore.geo', read('nocore.geo') + /Physical Surface.*?;/.exec(warnings.join())[0]);
    expect((await run('nocore.toml')).outputs.m).toBeCloseTo(0.562, 3);
  });
});

describe('a STEP file in metres', () => {
  const { run, write, read } = fixture('step-in-metres');
  test('draws a warning, whose cure gives the sag F L³ / 3 E I', async () => {
    const { warnings } = await run('job.toml');
    expect(warnings).toEqual(about(/in metres, but Gmsh converts it to millimetres/));
    write('part.geo', `${/Geometry\.\w+ = "\w+";/.exec(warnings.join())[0]}\n${read('part.geo')}`);
    // A solid's clamped end cannot contract, which makes it about 1 % stiffer than beam theory.
    expect(Math.abs((await run('job.toml')).outputs.sag / -7.62e-4 - 1)).toBeLessThan(0.015);
  });
});

describe('tangled cells', () => {
  const [fold, tube, bracket] = [fixture('tangled-mesh'), fixture('thin-tube'), fixture('', examples)];

  test('are refused in a mesh file', async () => {
    await expect(fold.run('fold.toml')).rejects.toThrow(/fold.msh: the mesh is tangled: .* near \(1.25, 0.[27]5\)/);
  });

  test('are mended in a thin tube', async () => {
    expect((await tube.run('tube4.toml')).outputs.m).toBeCloseTo(40, 2);
  });

  test('are found and mended in the coarse bracket', () => {
    bracket.write('Coarse.geo', bracket.read('Geometries/Bracket.geo').split('// The stress at the top')[0]);
    const { status, stderr } = bracket.neurom('mesh', 'Coarse.geo', '--size', '15', '--order', '2');
    expect([status, stderr]).toEqual([0, expect.stringMatching(/cell near \(.*\) is folded over itself.* mended/)]);
  });
});

describe('a point on a curved boundary', () => {
  const { run } = fixture('rim-probe');
  // u = 100 / (1 + 2 ln 2) on the outer circle.
  test.each([
    ['rim1.toml', 0],
    ['rim2.toml', 2],
  ])('is answered in %s', async (job, digits) => {
    expect((await run(job)).outputs.skin).toBeCloseTo(41.906, digits);
  });
});

describe('messages name the true cause', () => {
  const { run } = fixture('messages');

  test('of groups that MSH 2.2 lost', async () => {
    await expect(run('all22_m.toml')).rejects.toThrow(/"left" is not in .* Mesh.SaveAll/);
  });

  test('of curves off the domain', async () => {
    const { warnings } = await run('half.toml');
    expect(warnings[0]).toMatch(/surface 2, around \(1.5, 0.5\), is in no physical group/);
    expect(warnings).toEqual(about(/"right" .* Put the surface that it bounds in a physical group/));
  });
});
