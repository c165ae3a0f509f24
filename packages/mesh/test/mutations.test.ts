import { expect, test } from '@jest/globals';
import { InputError, Random } from '@mor/core';
import { ASSEMBLY, MEDIT, open, VTK_FILES } from './files.js';
import { bytes } from './helpers.js';

const WORDS = ['-1', '0', '4294967295', '99999999999', '1e400', 'nan', '', ',', '\n', '"', '*', '<', '>', '='];

function mutate(file, random) {
  const at = random.integer(file.length);
  const end = at + 1 + random.integer(40);
  const splice = (from, to, inserted) =>
    Uint8Array.from([...file.subarray(0, from), ...inserted, ...file.subarray(to)]);
  return [
    () => file.subarray(0, at),
    () => splice(at, at + 1, [random.integer(256)]),
    () => splice(at, at + 1, [file[at] ^ (1 << random.integer(8))]),
    () => splice(at, end, []),
    () => splice(at, at, file.subarray(at, end)),
    () => splice(at, at + 1, bytes(WORDS[random.integer(WORDS.length)])),
  ][random.integer(6)]();
}

test.each([
  ['a.inp', bytes(ASSEMBLY), 600],
  ['a.mesh', bytes(MEDIT), 400],
  ...Object.entries(VTK_FILES).map(([name, file]) => [name, file, 100]),
])('a damaged %s gives a mesh, or an error that names it', async (name, file, count) => {
  const random = new Random(file.length);
  let refusals = 0;
  for (let trial = 0; trial < count; trial++) {
    const outcome = await open({ [name]: mutate(file, random) }).catch((error) => error);
    if (outcome instanceof InputError) {
      expect(outcome.message).toContain(`${name}:`);
      refusals++;
    } else if (!outcome.mesh) throw outcome;
    // Where the data have checksums, nothing but the same mesh may come out.
    else if (/zlib|lzma/.test(name)) expect(outcome.mesh.measure()).toBeCloseTo(8, 12);
    else expect(outcome.mesh.cellMeasures().every((measure) => measure > 0 && measure < Infinity)).toBe(true);
  }
  expect(refusals).toBeGreaterThan(count / 4);
});
