import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { didYouMean } from '@mor/core';
import type { KeyPath, TomlFile } from '../input/toml.js';

/** Where a path in a job may lead: from the working folder, the job file's folder, and that folder's parent. */
export function candidates(toml: TomlFile, path: string): string[] {
  const portable = path.replaceAll('\\', '/');
  if (isAbsolute(portable)) return [portable];
  const all = ['.', dirname(toml.file), join(dirname(toml.file), '..')].map((folder) => join(folder, portable));
  return all.filter((one, i) => all.findIndex((other) => resolve(other) === resolve(one)) === i);
}

export function findFile(toml: TomlFile, path: string): string | undefined {
  return candidates(toml, path).find((candidate) => existsSync(candidate));
}

/** Finds the file that `key` names, or fails with the places that were tried. */
export function requireFile(toml: TomlFile, key: KeyPath, path: string): string {
  const found = findFile(toml, path);
  if (found) return found;
  const tried = candidates(toml, path);
  const neighbours = tried.flatMap((candidate) => filesIn(dirname(candidate)));
  throw toml.error(
    key,
    `cannot find ${path}. Looked for ${tried.join(' and ')}.${didYouMean(basename(path), neighbours)}`,
  );
}

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
