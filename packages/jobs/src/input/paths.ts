import { didYouMean } from '@mor/core';
import { basename, dirname, isAbsolute, join, normalize } from 'pathe';
import type { Host } from '../host.js';
import type { KeyPath, TomlFile } from './toml.js';

/** Where a path in a job may lead: from the working folder, the job file's folder, and that folder's parent. */
function candidates(toml: TomlFile, path: string): string[] {
  const portable = normalize(path);
  if (isAbsolute(portable)) return [portable];
  return [
    ...new Set(['.', dirname(toml.file), join(dirname(toml.file), '..')].map((folder) => join(folder, portable))),
  ];
}

/** When a file last changed, or `undefined` if there is none. A host with no clock gives all its files the same time. */
export function modified(host: Host, path: string): Promise<number | undefined> {
  return (
    host.modified?.(path) ??
    host.read(path).then(
      () => 0,
      () => undefined,
    )
  );
}

export async function findFile(host: Host, toml: TomlFile, path: string): Promise<string | undefined> {
  for (const candidate of candidates(toml, path)) if ((await modified(host, candidate)) !== undefined) return candidate;
  return undefined;
}

/** Finds the file that `key` names, or fails with the places that were tried. */
export async function requireFile(host: Host, toml: TomlFile, key: KeyPath, path: string): Promise<string> {
  const found = await findFile(host, toml, path);
  if (found) return found;
  const tried = candidates(toml, path);
  const neighbours = await Promise.all(tried.map(async (candidate) => (await host.list?.(dirname(candidate))) ?? []));
  throw toml.error(
    key,
    `cannot find ${path}. Looked for ${tried.join(' and ')}.${didYouMean(basename(path), neighbours.flat())}`,
  );
}
