import { readdirSync, symlinkSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { loadMesh } from '@mor/mesh/node';
import { commandFor } from '../src/gmsh/node/find-native.js';
import { plate, useFolder } from './helpers.js';

const { write, path } = useFolder('native');
const area = async (geo) => (await loadMesh(geo, { size: 0.5 })).measure();

// prettier-ignore
test.each([
  ['GetEnv', 'w = StrLen(GetEnv("MOR_TEST_WIDTH"));', (w) => (process.env.MOR_TEST_WIDTH = 'x'.repeat(w))],
  ['SystemCall', 'SystemCall "sh make.sh"; Include "made.geo";', (w) => write('make.sh', `echo "w = ${w};" > made.geo`)],
  ['FileExists', 'w = 2; If (FileExists(Sprintf("flag%g", 1))) w = 3; EndIf', (w) => w === 3 && write('flag1', '')],
  ['ListFromFile', 'd() = ListFromFile(Sprintf("w%g.txt", 1)); w = d(0);', (w) => write('w1.txt', `${w} 1\n`)],
  ['a quiet, computed Include', 'General.Verbosity = 2; Include StrCat("@/w", ".geo");', (w) => write('w.geo', `w = ${w};\n`)],
])('a script with %s follows what it reads, and leaves no copy behind', async (_, start, set) => {
  // With a byte-order mark and no last line end, Gmsh cannot run the file itself.
  const geo = write('a.geo', `\uFEFF${start.replace('@', path(''))}\n${plate('w')}// The end`);
  for (const width of [2, 3]) {
    set(width);
    expect(await area(geo)).toBeCloseTo(width, 12);
  }
  expect(readdirSync(path('')).filter((name) => name.startsWith('.'))).toEqual([]);
});

test('a size field follows its file, whose name is computed', async () => {
  const field =
    'Field[1] = Structured; Field[1].FileName = Sprintf("h%g.txt", 1); Field[1].TextFormat = 1; Background Field = 1;\n';
  const geo = write('a.geo', plate() + field);
  for (const count of [8, 16]) {
    write('h1.txt', `-1 -1 -1\n4 4 4\n2 2 2\n${`${1.001 / count} `.repeat(8)}`);
    expect((await loadMesh(geo)).groupNodes('côté gauche')).toHaveLength(count + 1);
  }
});

test.each(['"lib/part.geo"', 'StrCat("lib/", "part.geo")'])(
  '".." in a linked folder leads where the system says: %s',
  async (name) => {
    write('job/w.geo', 'w = 1;\n');
    write('shared/lib/part.geo', 'Include "../w.geo";\n');
    symlinkSync(path('shared/lib'), path('job/lib'));
    const geo = write('job/a.geo', `Include ${name};\n${plate('w')}`);
    for (const width of [2, 3]) {
      write('shared/w.geo', `w = ${width};\n`);
      expect(await area(geo)).toBeCloseTo(width, 12);
    }
  },
);

test("an error in a script that runs on the real files names the user's file and line", async () => {
  const geo = write('a.geo', 'home = GetEnv("HOME");\nPoint(1) = {0, 0 0};\n// The end');
  await expect(loadMesh(geo)).rejects.toThrow(`${geo}:2: Gmsh: syntax error`);
});

test("Gmsh's warnings are shown when it fails or runs out of time", async () => {
  const start = 'Warning("the loop crosses itself");\n';
  await expect(loadMesh(write('a.geo', `${start}Line(1) = {1, 2 3};`))).rejects.toThrow(/syntax error[^]*loop crosses/);
  const error = await loadMesh(write('a.geo', `${start}For i In {1:1e12}\nEndFor`), { timeLimit: 5 }).catch((e) => e);
  expect(error.message).toMatch(/did not finish within 5 s[^]*loop crosses/);
  expect(error.message).not.toMatch(/larger element size/);
});

test("on Windows, pip's Gmsh starts through its Python", () => {
  const [venv, system] = ['venv/Scripts/gmsh', 'Python/Scripts/gmsh'].map((name) => write(name, ''));
  const [beside, above] = ['venv/Scripts/python.exe', 'Python/python.exe'].map((name) => write(name, ''));
  expect(commandFor(venv, 'win32')).toEqual([beside, venv]);
  expect(commandFor(`${system}.bat`, 'win32')).toEqual([above, system]);
  expect(commandFor(`${venv}.exe`, 'win32')).toEqual([`${venv}.exe`]);
  expect(commandFor(venv, 'linux')).toEqual([venv]);
});
