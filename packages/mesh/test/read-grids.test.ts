import { describe, expect, test } from '@jest/globals';
import { writeVtk, writeVtu } from '@mor/mesh';
import { MEDIT, open, pointsOfGroup, VTK_FILES } from './files.js';
import { CELL_TYPES, integrate, oneCell } from './helpers.js';

const text = (name) => new TextDecoder().decode(VTK_FILES[name]);
const legacy = (body, kind = 'UNSTRUCTURED_GRID') => `# vtk DataFile Version 3.0\n\nASCII\nDATASET ${kind}\n${body}\n`;
const BOX = 'POINTS 8 float 0 0 0 1 0 0 0 2 0 1 2 0 0 0 3 1 0 3 0 2 3 1 2 3';

describe('VTK', () => {
  test.each(Object.keys(VTK_FILES))('%s is the cube that VTK was given', async (name) => {
    const { mesh, warnings } = await open({ [name]: VTK_FILES[name] });
    expect([mesh.blocks[0].type, mesh.cellCount, mesh.nodeCount, warnings]).toEqual(['prism15', 16, 93, []]);
    expect(integrate(mesh, mesh.blocks, ([x, y, z]) => x * y * z * z)).toBeCloseTo(32 / 3, 11);
    expect(mesh.groups.map(({ name, tag }) => [name, tag]).flat()).toEqual(['layer id=3', 3, 'layer id=7', 7]);
    expect(integrate(mesh, mesh.group(7).blocks, ([, , z]) => z)).toBeCloseTo(6, 12);
  });

  test('there is a file for each encoding', () => expect(Object.keys(VTK_FILES)).toHaveLength(10));

  test.each(CELL_TYPES)('%s is read as it was written, under either extension', async (type) => {
    const cell = oneCell(type);
    for (const write of [writeVtu, writeVtk]) {
      const { mesh } = await open({ 'a.vtk': write(cell) });
      expect([mesh.nodes, mesh.blocks]).toEqual([cell.nodes, cell.blocks]);
    }
  });

  test.each([
    ['ascii.vtu', (file) => `\uFEFF<!-- a > b -->\n${file.replaceAll('"', "'").replaceAll('\n', '\r\n')}`],
    ['ascii.vtu', (file) => file.replace(/>\s+/g, '>').replace(/\s+</g, '<')],
    ['base64-zlib.vtu', (file) => file.replace(/([\w+/]{60})/g, '$1\n')],
    [
      'ascii-51.vtk',
      (file) =>
        file
          .toLowerCase()
          .replace(/field fielddata[^]*?(?=points)/, '')
          .replaceAll('\n', '\r'),
    ],
    ['ascii-42.vtk', (file) => new Uint8Array(Buffer.from(`\uFEFF${file}`, 'utf16le'))],
  ])('%s survives an editor (%#)', async (name, edit) => {
    expect((await open({ [name]: edit(text(name)) })).mesh.measure()).toBeCloseTo(8, 12);
  });

  test('pieces are joined, without the cells that are ghosts', async () => {
    const array = (name, values, type = 'Int32') => `<DataArray type="${type}" Name="${name}">${values}</DataArray>`;
    const piece = (x, ghost) => `<Piece NumberOfPoints="3" NumberOfCells="1">
<Points>${array('Points', `${x} 0 0 ${x + 1} 0 0 ${x} 1 0`, 'Float32')}</Points>
<Cells>${array('connectivity', '0 1 2')}${array('offsets', 3)}${array('types', 5)}</Cells>
<CellData>${array('vtkGhostType', ghost)}${array('Material', x, 'Float64')}</CellData></Piece>`;
    const file = `<VTKFile><UnstructuredGrid>${piece(1, 0)}${piece(1, 1)}${piece(4, 0)}</UnstructuredGrid></VTKFile>`;
    const { mesh } = await open({ 'a.vtu': file });
    expect(mesh.measure()).toBeCloseTo(1, 14);
    expect(pointsOfGroup(mesh, 'Material=4').flat()).toEqual([4, 0, 5, 0, 4, 1]);
  });

  test('voxels, and the pixels on them as a group', async () => {
    const cells = 'CELLS 2 14\n8 0 1 2 3 4 5 6 7\n4 0 1 2 3\nCELL_TYPES 2\n11 8';
    const { mesh } = await open({ 'a.vtk': legacy(`${BOX}\n${cells}\nCELL_DATA 2\nSCALARS CellEntityIds int\n1 2`) });
    expect(mesh.measure()).toBeCloseTo(6, 13);
    expect(integrate(mesh, mesh.orientOutward(2), (_, normal) => normal[2])).toBeCloseTo(-2, 13);
  });

  test.each([
    ['0 1 5 4', 'xz', [1, 3]],
    ['1 3 7 5', 'yz', [2, 3]],
  ])('a polygon %s lies in the %s plane', async (nodes, plane, corner) => {
    const { mesh, warnings } = await open({ 'a.vtk': legacy(`${BOX}\nPOLYGONS 1 5\n4 ${nodes}`, 'POLYDATA') });
    expect(mesh.bounds()).toEqual([[0, 0], corner]);
    expect(warnings).toEqual([expect.stringContaining(`a 2D mesh in the ${plane} plane`)]);
  });

  test.each([
    [legacy(`${BOX}\nCELLS 1 6\n5 0 1 3 2 4\nCELL_TYPES 1\n14`), /^a.vtk: cell 0: pyramids .* Tetrahedralize/],
    [legacy(`${BOX}\nCELLS 1 5\n4 0 1 2 8\nCELL_TYPES 1\n10`), /cell 0: it uses point 8, but they go from 0 to 7/],
    [legacy(`${BOX}\nCELLS 1 5\n4 0 1 2 4`), /1 CELLS, but 0 CELL_TYPES/],
    [legacy(`${BOX}\nCELLS 1 5\n3 0 1 2 4`), /^a.vtk:6: these 5 numbers do not make 1 cells/],
    [legacy(`${BOX}\nPOLYGONS 1 4\n3 1 2 4`, 'POLYDATA'), /Shells are not supported/],
    [legacy(`${BOX}\nLINES 1 3\n2 0 7`, 'POLYDATA'), /Beams are not supported/],
    [
      legacy(`${BOX.replace('1 0 0', 'nan 0 0')}\nCELLS 1 5\n4 0 1 2 4\nCELL_TYPES 1\n10`),
      /a node lies at \(NaN, 0, 0\)/,
    ],
    [legacy('DIMENSIONS 2 2 2', 'STRUCTURED_POINTS'), /^a.vtk:4: .* STRUCTURED_POINTS is not supported. In ParaView/],
    ['<VTKFile type="PolyData"><PolyData/></VTKFile>', /PolyData is not supported/],
    [text('ascii.vtu').slice(0, 2000), /the file ends within <DataArray>/],
    [text('base64-zlib.vtu').replace('vtkZLib', 'vtkZstd'), /compressor="vtkZstdDataCompressor" is not supported/],
    [text('base64-zlib.vtu').replace('Points="93"', 'Points="94"'), /"Points" is damaged, or does not have the 282/],
    [text('base64-zlib.vtu').replace('Points="93"', 'Points="900000000"'), /past 2 GiB/],
    ['solid part', /this is not a VTK file/],
  ])('it refuses with the cause (%#)', async (file, message) => {
    await expect(open({ 'a.vtk': file })).rejects.toThrow(message);
  });
});

describe('Medit', () => {
  test.each([MEDIT, MEDIT.toUpperCase().replaceAll('\n', ' \r\n\r\n'), MEDIT.replace('End\n', '')])(
    'references are the tags of groups (%#)',
    async (file) => {
      const { mesh } = await open({ 'a.mesh': file });
      const measures = mesh.groups.map(({ tag, blocks }) => [tag, +integrate(mesh, blocks, () => 1).toFixed(12)]);
      expect(Object.fromEntries(measures)).toEqual({ 1: 1, 2: 0.5, 7: 1 });
      expect(pointsOfGroup(mesh, 7).flat()).toEqual([0, 0, 0, 1]);
    },
  );

  test.each([
    [MEDIT.replace('2 5 3 2', '2 6 3 2'), /^a.mesh:19: this cell uses vertex 6, but they go from 1 to 5/],
    [MEDIT.replace('1 1 0', '1 1 0 0'), /^a.mesh:8: this line has too many or too few numbers/],
    [MEDIT.replace('Triangles 1', 'Triangles 0'), /^a.mesh:19: expected a keyword/],
    [MEDIT.replace('Triangles', 'Pyramids'), /^a.mesh:18: Pyramids are not supported/],
    [MEDIT.replace('Triangles', 'TrianglesP3'), /TrianglesP3 are not supported/],
    ['MFEM mesh v1.0', /a mesh of MFEM/],
  ])('it refuses with the cause (%#)', async (file, message) => {
    await expect(open({ 'a.mesh': file })).rejects.toThrow(message);
  });
});
