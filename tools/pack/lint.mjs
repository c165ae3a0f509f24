// Checks the given tarballs with publint and Are the Types Wrong, and that each has a README and a licence.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core';
import { problemAffectsResolutionKind } from '@arethetypeswrong/core/problems';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { fail } from '../setup/shell.mjs';

/** The ESM-only profile: nothing is promised to `require`. */
const RESOLUTIONS = ['node16-esm', 'bundler'];

async function faultsOf(file) {
  const bytes = new Uint8Array(readFileSync(file));
  const { messages, pkg } = await publint({ pack: { tarball: bytes.buffer }, level: 'warning' });
  const faults = messages.map((message) => formatMessage(message, pkg, { color: false }));

  const contents = createPackageFromTarballData(bytes);
  const analysis = await checkPackage(contents);
  if (!analysis.types) faults.push('it has no types');
  for (const problem of analysis.problems ?? []) {
    if (!RESOLUTIONS.some((kind) => problemAffectsResolutionKind(problem, kind, analysis))) continue;
    faults.push(JSON.stringify({ ...problem, trace: undefined }));
  }

  const paths = contents.listFiles();
  if (!paths.includes(`/node_modules/${pkg.name}/README.md`)) faults.push('it has no README.md');
  if (!paths.some((path) => /\/LICENSE(\.txt)?$/.test(path))) faults.push('it has no LICENSE');
  return faults.map((fault) => `${basename(file)}: ${fault}`);
}

const files = process.argv.slice(2);
if (files.length === 0) fail('name the tarballs, as in: node tools/pack/lint.mjs packed/*.tgz');
const faults = [];
for (const file of files) faults.push(...(await faultsOf(file)));
if (faults.length > 0) fail(`the packaging has faults:\n${faults.join('\n')}`);
