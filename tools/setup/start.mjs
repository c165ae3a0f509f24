// `npm start`: sets up, then runs neurom on the given arguments, or on the headline example.
import './setup.mjs';
import { join } from 'node:path';
import { root, typedIn } from './shell.mjs';

process.chdir(typedIn);
if (process.argv.length === 2) process.argv.push('-cf', join(root, 'apps/cli/examples/Configurations/plate.toml'));
await import('../../apps/cli/bin/neurom.js');
