import { expect, test } from '@jest/globals';
import { writePvd, writeVtk, writeVtu } from '@mor/mesh';
import { oneCell, rows } from './helpers.js';

const latin1 = (bytes) => Buffer.from(bytes).toString('latin1');

function vtuArray(file, name, Type) {
  const [, text] = new RegExp(`Name="${name}"[^>]*>([^<]*)<`).exec(latin1(file))!;
  const data = Buffer.from(text, 'base64');
  expect(data.toString('base64')).toBe(text);
  expect(data.readUInt32LE()).toBe(data.length - 4);
  return [...new Type(Uint8Array.from(data.subarray(4)).buffer)];
}

test('the last two nodes of a 10-node tetrahedron swap places', () => {
  const swapped = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8];
  const vtu = writeVtu(oneCell('tet10'));
  expect(vtuArray(vtu, 'connectivity', Int32Array)).toEqual(swapped);
  expect(vtuArray(vtu, 'types', Uint8Array)).toEqual([24]);
  const legacy = Buffer.from(writeVtk(oneCell('tet10')));
  const first = legacy.indexOf('CELLS 1 11\n') + 15;
  expect(swapped.map((_, a) => legacy.readInt32BE(first + 4 * a))).toEqual(swapped);
});

test('a prism with 18 nodes lists its edges and faces as vtkBiQuadraticQuadraticWedge does', () => {
  const vtu = writeVtu(oneCell('prism18'));
  const points = rows(Float64Array.from(vtuArray(vtu, 'Points', Float64Array)), 3);
  const listed = vtuArray(vtu, 'connectivity', Int32Array).map((node) => points[node]);
  const centreOf = (corners) =>
    [0, 1, 2].map((k) => [...corners].reduce((sum, a) => sum + listed[a][k], 0) / corners.length);
  expect(listed.slice(6)).toEqual('01 12 20 34 45 53 03 14 25 0143 1254 2035'.split(' ').map(centreOf));
});

test('plane points and vectors get a third component', () => {
  const file = writeVtu(oneCell('tri3'), { pointData: { u: { components: 2, values: [1, 2, 3, 4, 5, 6] } } });
  expect(vtuArray(file, 'Points', Float64Array)).toEqual([0, 0, 0, 1, 0, 0, 0, 1, 0]);
  expect(vtuArray(file, 'u', Float64Array)).toEqual([1, 2, 0, 3, 4, 0, 5, 6, 0]);
});

test('names stay text', () => {
  const data = { cellData: { '</a> "b"\n': { components: 1, values: [1] } } };
  expect(latin1(writeVtu(oneCell('tri3'), data))).toContain('Name="&#60;/a&#62; &#34;b&#34;&#10;"');
  expect(latin1(writeVtk(oneCell('tri3'), data))).toContain('\n</a>%20%22b%22%0A 1 1 double\n');
  expect(writePvd([{ time: 0.5, file: 'a&b.vtu' }])).toContain('timestep="0.5" part="0" file="a&#38;b.vtu"');
});

test('a field of the wrong length is refused', () => {
  expect(() => writeVtu(oneCell('tri3'), { pointData: { u: { components: 1, values: [1] } } })).toThrow(
    /"u" has 1 values, but 3 nodes/,
  );
});
