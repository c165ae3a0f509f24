// Compiles the package in the working folder. Types are checked once for all packages, by `npm run check`.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

// TypeScript 7 is six times faster, but lacks the API of version 6, which ESLint and TypeDoc need.
const tsc = fileURLToPath(new URL('../../node_modules/typescript-native/bin/tsc', import.meta.url));

// tsc leaves the output of deleted sources behind, and it would be packed.
rmSync('dist', { recursive: true, force: true });
const { status } = spawnSync(process.execPath, [tsc, '--noCheck', ...process.argv.slice(2)], { stdio: 'inherit' });
process.exitCode = status ?? 1;
