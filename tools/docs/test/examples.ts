import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

export const root = fileURLToPath(new URL('../../..', import.meta.url));

export const packageFolders = ['packages', 'apps'].flatMap((parent) =>
  readdirSync(join(root, parent)).map((name) => `${parent}/${name}`),
);

/** A call of console.log, on one line or several, whose statement ends in a comment. */
const CHECKED_CALL = /console\.log\(((?:(?!;[ \t]*(?:\/\/.*)?$)[^])*)\); \/\/ (.*)$/gm;

const lineAt = (text, index) => text.slice(0, index).split('\n').length;

/** The ts blocks of a page that are not fragments, and what their comments say that they print. */
export function examplesIn(page, markdown) {
  const text = markdown.replaceAll('\r\n', '\n');
  return [...text.matchAll(/^( *)```ts *\n([^]*?)^\1```/gm)].map(({ 2: block, index }) => {
    const start = lineAt(text, index);
    const expected = [];
    const code = block.replace(CHECKED_CALL, (_, values, comment, at) => {
      const line = start + lineAt(block, at);
      expected.push({ line, text: comment.trimEnd() });
      return `printedAt(${line}, ${values});`;
    });
    return { place: `${page}:${start}`, code, expected };
  });
}

/** Runs the examples against the built packages in one process, each in a folder of its own under `scratch`. */
export async function runExamples(examples, scratch) {
  mkdirSync(join(scratch, 'node_modules/@mor'), { recursive: true });
  for (const folder of packageFolders) {
    symlinkSync(join(root, folder), join(scratch, 'node_modules/@mor', folder.split('/')[1]), 'junction');
  }
  const folders = examples.map(({ place, code }) => {
    const folder = join(scratch, place.replace(/\W/g, '-'));
    mkdirSync(folder);
    writeFileSync(join(folder, 'example.ts'), code);
    return folder;
  });
  await build({
    entryPoints: folders.map((folder) => join(folder, 'example.ts')),
    outbase: scratch,
    outdir: scratch,
    outExtension: { '.js': '.mjs' },
    target: 'node20',
    // An import that the example never uses must exist all the same.
    tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
    logLevel: 'silent',
  });

  const { stderr } = spawnSync(process.execPath, [join(root, 'tools/docs/run-examples.mjs'), ...folders], {
    env: { ...process.env, MOR_CACHE: join(scratch, 'cache') },
    stdio: ['ignore', 'ignore', 'pipe'],
    timeout: 240_000,
  });
  return folders
    .map((folder) => join(folder, 'outcome.json'))
    .map((file) =>
      existsSync(file)
        ? JSON.parse(readFileSync(file, 'utf8'))
        : { error: `This example, or one before it, hung or ended the process.\n${stderr}` },
    );
}
