import type { SurrogateData } from '../data.js';
import { hasNewCells } from './mesh.js';
import { isNewOutput } from './outputs.js';
import { needsVersion2 } from './physics.js';

/** The newest version of `model.mor`. This release reads it and all earlier ones. */
export const FORMAT_VERSION = 2;

/** The lowest version that holds a model, so that as many releases as possible read it. */
export function versionOf({ mesh, physics, outputs = [], shape }: SurrogateData): number {
  // Every release refuses the kind of its map by name.
  if (shape) return 1;
  return outputs.some(isNewOutput) || (mesh && hasNewCells(mesh)) || (physics && needsVersion2(physics)) ? 2 : 1;
}

/** The entry of the zip that describes all others. */
export const MANIFEST = 'manifest.json';
