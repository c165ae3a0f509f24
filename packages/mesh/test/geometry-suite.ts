import { expect, test } from '@jest/globals';
import { ComputationError, InputError } from '@mor/core';
import { rectangleMesh, writeMsh } from '@mor/mesh';
import { cellSizes, sizeFieldOf } from '@mor/mesh/internal';
import { loadMesh } from '@mor/mesh/node';
import { BLOCK, plate } from './helpers.js';

/** What must hold on both engines. */
export function testGeometries({ write }) {
  const area = async (path) => (await loadMesh(path, { size: 0.5 })).measure();

  test('the highest dimension is meshed, even if no group has it', async () => {
    const mesh = await loadMesh(
      write('-a block.geo', BLOCK.replace(/Physical Volume.*/, 'Mesh.MshFileVersion = 2.2;')),
      { size: 1, order: 2 },
    );
    expect([mesh.dimension, mesh.order, ...mesh.groups.map(({ name }) => name)]).toEqual([3, 2, 'côté gauche', 'body']);
    expect(mesh.measure()).toBeCloseTo(6, 12);
  });

  test.each([
    ['a plate', plate(2), 2],
    ['a structured plate', `${plate(2)}Transfinite Curve{:} = 4; Transfinite Surface{:}; Recombine Surface{:};`, 2],
    ['a script that meshes', `${plate(2)}Mesh 2;`, 2],
    ['a block', BLOCK, 6],
  ])('%s follows a field of sizes', async (_, script, measure) => {
    const path = write('sized.geo', script);
    const coarse = await loadMesh(path, { size: 0.6 });
    const isNear = (mesh, reach) => {
      const d = mesh.dimension;
      const centroids = mesh.centroids();
      return (_, cell) => Math.hypot(...centroids.subarray(cell * d, (cell + 1) * d)) < reach;
    };
    const meanSize = (mesh, isWanted) =>
      cellSizes(mesh)
        .filter(isWanted)
        .reduce((sum, size, _, all) => sum + size / all.length, 0);
    const isMarked = isNear(coarse, 0.6);
    const ratios = new Float64Array(coarse.cellCount).map((_, cell) => (isMarked(_, cell) ? 0.25 : 1));
    const fine = await loadMesh(path, { size: 0.6, sizes: sizeFieldOf(coarse, ratios) });
    expect(fine.measure()).toBeCloseTo(measure, 12);
    const wanted = 0.25 * meanSize(coarse, isMarked);
    expect(Math.abs(Math.log(meanSize(fine, isNear(fine, 0.5)) / wanted))).toBeLessThan(Math.log(1.5));
    expect(Math.max(...cellSizes(fine))).toBeGreaterThan(2 * wanted);
  });

  test('an edit to the geometry, or to a file that it includes, gives a new mesh', async () => {
    write('width.inc', 'w = 2;');
    write('jobs/parts/shape.geo', `Include "../../width.inc";\n${plate('w * k')}`);
    const main = (k) => write('jobs/main.geo', `k = ${k}; // Include "main.geo";\nMerge "parts/shape.geo";`);
    expect(await area(main(1))).toBeCloseTo(2, 12);
    expect(await area(main(2))).toBeCloseTo(4, 12);
    write('width.inc', 'w = 3;');
    expect(await area(main(2))).toBeCloseTo(6, 12);
  });

  test('an include whose name is computed is found, and watched', async () => {
    const main = write('main.geo', `Include Sprintf("w%g.geo", 1);\n${plate('w')}`);
    for (const width of [2, 3]) {
      write('w1.geo', `w = ${width};`);
      expect(await area(main)).toBeCloseTo(width, 12);
    }
  });

  test('a mesh can be merged', async () => {
    write(
      'grid.msh',
      writeMsh(
        rectangleMesh(
          [
            [0, 0],
            [2, 3],
          ],
          [2, 2],
        ),
      ),
    );
    expect(await area(write('main.geo', 'Merge "grid.msh";'))).toBeCloseTo(6, 12);
  });

  test('scripts may have a byte-order mark, and be UTF-16 or Windows-1252', async () => {
    write('forme é.geo', Buffer.from(plate('w').replaceAll('\n', '\r\n'), 'latin1'));
    const width = write('width.geo', '\uFEFFw = 2;');
    const main = write('main.geo', Buffer.from(`\uFEFFInclude "${width}";\r\nInclude "forme é.geo";`, 'utf16le'));
    const [mesh, clean] = await Promise.all(
      [main, write('clean.geo', plate())].map((path) => loadMesh(path, { size: 0.5 })),
    );
    expect([mesh.nodes, mesh.blocks, mesh.groups]).toEqual([clean.nodes, clean.blocks, clean.groups]);
  });

  test("a syntax error gets Gmsh's message, with the user's file and line", async () => {
    const part = write('my parts/part.geo', '\uFEFFa = 1;\r\n\r\nPoint(1) = {0, 0 0};\r\n');
    const error = await loadMesh(write('main.geo', 'Include "my parts/part.geo";')).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(`${part}:3: Gmsh: syntax error`);
  });

  test('a missing include is named', async () => {
    await expect(loadMesh(write('main.geo', `Include "gone.geo";\n${plate()}`))).rejects.toThrow(
      /Unable to open file '.*gone.geo'/,
    );
  });

  test('a size that would give billions of cells is refused', async () => {
    await expect(loadMesh(write('a.geo', plate()), { size: 1e-5 })).rejects.toThrow(
      /billion or more cells, and the limit is 20 million/,
    );
    await expect(loadMesh(write('a.geo', plate()), { size: 1e-30 })).rejects.toThrow(/far too many cells/);
  });

  test('a thin shape in a large box is not taken for too many cells', async () => {
    const strip = `${plate(1000)}Rotate {{0, 0, 1}, {0, 0, 0}, Pi / 4} { Surface{1}; }\nPoint(9) = {5000, 0, 0};`;
    expect((await loadMesh(write('strip.geo', strip), { size: 1 })).measure()).toBeCloseTo(1000, 8);
  });

  test('the time limit ends a script that never would', async () => {
    const error = await loadMesh(write('a.geo', 'For i In {1:1e12}\nEndFor\n'), { timeLimit: 0.5 }).catch(
      (thrown) => thrown,
    );
    expect(error).toBeInstanceOf(ComputationError);
    expect(error.message).toMatch(/did not finish within 0.5 s/);
  });
}
