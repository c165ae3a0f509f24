// npm runs this in its own clone when it installs this repository from a git URL.
import { basename } from 'node:path';
import { installAndBuild } from './workspace.mjs';

// pnpm runs it too, at the end of the very install that would start here.
if (!basename(process.env.npm_execpath ?? '').startsWith('pnpm')) installAndBuild();
