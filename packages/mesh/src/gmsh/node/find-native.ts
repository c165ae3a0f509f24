import { execFile } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { basename, delimiter, dirname, join, resolve } from 'node:path';
import { InputError } from '@mor/core';
import { cacheFolder } from '@mor/core/node';
import { isFile } from './files.js';

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return isFile(path);
  } catch {
    return false;
  }
}

function onPath(name: string): string[] {
  const folders = (process.env.PATH ?? '').split(delimiter).filter((folder) => folder !== '');
  const names = process.platform === 'win32' ? [`${name}.exe`, name] : [name];
  return folders.flatMap((folder) => names.map((file) => resolve(folder, file)));
}

/** The native program: `MOR_GMSH`, else the one on the PATH, else the one that set-up installs. No process starts. */
export function findNativeGmsh(): string | undefined {
  const chosen = process.env.MOR_GMSH;
  if (!chosen)
    return [
      ...onPath('gmsh'),
      ...['bin', 'Scripts'].map((folder) => resolve(cacheFolder(), 'gmsh', folder, 'gmsh')),
    ].find(isProgram);
  const found = [...(basename(chosen) === chosen ? onPath(chosen) : []), resolve(chosen)].find(isProgram);
  if (found) return found;
  throw new InputError(`MOR_GMSH is "${chosen}", which is not a program. Set it to the path of gmsh, or unset it.`);
}

/** The environment to run a program in. The wheel's `gmsh` asks the PATH for `python`, and needs the one beside it. */
export function environmentFor(program: string): NodeJS.ProcessEnv {
  if (process.platform === 'win32') return process.env;
  return { ...process.env, PATH: [dirname(program), process.env.PATH].filter(Boolean).join(delimiter) };
}

/**
 * The words that start a program. On Windows pip installs Gmsh as a Python script and a batch file, and neither starts
 * without a shell. Its Python is beside it in a virtual environment, and else one folder up.
 */
export function commandFor(program: string, platform = process.platform): string[] {
  const script = program.replace(/\.(bat|cmd)$/i, '');
  if (platform !== 'win32' || /\.(exe|com)$/i.test(program) || !isFile(script)) return [program];
  const python = [dirname(script), dirname(dirname(script))].map((folder) => join(folder, 'python.exe')).find(isFile);
  return [python ?? 'python', script];
}

/** The version that a program reports, or undefined if it cannot run. */
export function nativeVersion(program: string): Promise<string | undefined> {
  return new Promise((done) => {
    const [command, ...before] = commandFor(program);
    execFile(
      command,
      [...before, '-version'],
      { env: environmentFor(program), timeout: 30_000 },
      (error, stdout, stderr) => done(error ? undefined : /^\d+\.\d+\S*/m.exec(`${stdout}\n${stderr}`)?.[0]),
    );
  });
}

/** How to get native Gmsh on this system. */
export function installAdvice(): string {
  const commands: Partial<Record<NodeJS.Platform, string>> = {
    linux: 'sudo apt-get install gmsh (or: pip install gmsh)',
    darwin: 'brew install gmsh',
  };
  const command = commands[process.platform] ?? 'download it from gmsh.info';
  return `Install it: ${command}. If it is not on the PATH, set MOR_GMSH to the program.`;
}
