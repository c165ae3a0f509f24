// `npm start`: sets up, then runs neurom on the given arguments, or on the headline example.
import './setup.mjs';
import { join } from 'node:path';
import { root } from './shell.mjs';

// npm moves to the root of the package, but the user's paths start where they typed the command.
process.chdir(process.env.INIT_CWD ?? '.');
if (process.argv.length === 2) process.argv.push('-cf', join(root, 'apps/cli/examples/Configurations/plate.toml'));
await import('../../apps/cli/bin/neurom.js');
