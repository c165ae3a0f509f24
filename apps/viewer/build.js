// Bundles the page's script and style into src/page.generated.ts, so that writing a page is only concatenation.
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { licenceNotices } from '../../tools/pack/notices.mjs';

const here = fileURLToPath(new URL('.', import.meta.url));

const { outputFiles, metafile } = await build({
  absWorkingDir: here,
  entryPoints: ['src/page/main.ts', 'src/page/style.css'],
  outdir: 'page',
  // Its paths lead to the sources of the other packages, built or not.
  tsconfig: '../../tsconfig.json',
  bundle: true,
  minify: true,
  format: 'iife',
  target: ['chrome110', 'firefox121', 'safari16'],
  legalComments: 'none',
  metafile: true,
  write: false,
});
const [script, style] = ['.js', '.css'].map((end) => outputFiles.find(({ path }) => path.endsWith(end)).text);
// Either would change where the HTML parser ends the script.
if (/<\/script|<!--/i.test(script)) throw new Error('The bundle holds "</script" or "<!--", and cannot be inlined.');

const constants = {
  SCRIPT: script,
  SCRIPT_HASH: createHash('sha256').update(script).digest('base64'),
  STYLE: style,
  NOTICES: licenceNotices(metafile, here),
};
writeFileSync(
  join(here, 'src/page.generated.ts'),
  Object.entries(constants)
    .map(([name, text]) => `export const ${name}: string = ${JSON.stringify(text)};\n`)
    .join(''),
);
