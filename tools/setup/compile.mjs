// Compiles the package in the working folder. Types are checked once for all packages, by `npm run check`.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

// tsc leaves the output of deleted sources behind, and it would be packed.
rmSync('dist', { recursive: true, force: true });
const { status } = spawnSync(process.execPath, [tsc, '--noCheck', ...process.argv.slice(2)], { stdio: 'inherit' });
process.exitCode = status ?? 1;
