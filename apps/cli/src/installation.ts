import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The package's own folder: one level up from the source, two from the bundle. */
const root = new URL(existsSync(new URL('../package.json', import.meta.url)) ? '..' : '../..', import.meta.url);

export const { version } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8')) as { version: string };

export const examplesFolder = fileURLToPath(new URL('examples', root));
