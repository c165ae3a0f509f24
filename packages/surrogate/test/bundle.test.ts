import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { build } from 'esbuild';

/** The files that a browser bundle of a package's main entry is made from. */
async function bundled(name) {
  const entry = fileURLToPath(new URL(`../../${name}/src/index.ts`, import.meta.url));
  const tsconfig = fileURLToPath(new URL('../../../tsconfig.json', import.meta.url));
  const { metafile } = await build({
    entryPoints: [entry],
    tsconfig,
    bundle: true,
    format: 'esm',
    metafile: true,
    write: false,
  });
  return Object.values(metafile.outputs)
    .flatMap(({ inputs }) => Object.keys(inputs))
    .join('\n');
}

test('ndarray-ops is in the bundle of the reductors, and not in that of a saved model', async () => {
  expect(await bundled('reductors')).toContain('/ndarray-ops/');
  expect(await bundled('surrogate')).not.toContain('/ndarray-ops/');
});
