import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir, totalmem } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { stripVTControlCharacters } from 'node:util';
import { ComputationError, InputError } from '@mor/core';
import { fileError, readBytes } from '@mor/core/node';
import type { Engine, EngineJob, EngineResult } from '../engine.js';
import { isFile, toReal } from './files.js';
import { commandFor, environmentFor, installAdvice } from './find-native.js';

/** A script that prints in a loop must not fill the memory. */
const MAX_LOG_LINES = 200_000;

/** Gmsh is stopped when it holds this share of the machine's memory. */
const MEMORY_SHARE = 0.75;

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Runs a native Gmsh, without a shell, on copies of the job's files in a temporary folder. */
export function nativeEngine(program: string): Engine {
  return async (job, signal) => {
    signal.throwIfAborted();
    let root: string | undefined;
    let child: ChildProcess | undefined;
    let draft: string | undefined;
    let interruption: string | undefined;
    const cleanUp = (): void => {
      child?.kill('SIGKILL');
      if (draft) rmSync(draft, { force: true, maxRetries: 3 });
      if (root) rmSync(root, { recursive: true, force: true, maxRetries: 3 });
    };
    const release = beforeProcessEnds((cause) => {
      interruption = cause;
      cleanUp();
    });
    signal.addEventListener('abort', cleanUp);
    try {
      root = makeFolder();
      copyFiles(job, root);
      const { inPlace } = job;
      draft = inPlace && draftBeside(toReal(inPlace), job.files[inPlace]);
      child = start(program, job, root, draft);
      const hide = (line: string): string =>
        (draft && inPlace ? line.replaceAll(draft, inPlace) : line).replaceAll(root!, '');
      const result = await watch(child, program, job.log, hide);
      signal.throwIfAborted();
      if (interruption) throw new ComputationError(`Meshing was interrupted by ${interruption}.`);
      const output = join(root, job.output);
      return { ...result, ranInPlace: inPlace !== undefined, output: isFile(output) ? readBytes(output) : undefined };
    } finally {
      signal.removeEventListener('abort', cleanUp);
      cleanUp();
      release();
    }
  };
}

/** Calls `cleanUp` if the process exits or is told to, without changing what a signal does. Returns the undo. */
function beforeProcessEnds(cleanUp: (cause: string) => void): () => void {
  const onExit = (): void => cleanUp('exit');
  const onSignal = (name: NodeJS.Signals): void => {
    cleanUp(name);
    release();
    if (process.listenerCount(name) === 0) process.kill(process.pid, name);
  };
  const release = (): void => {
    process.off('exit', onExit);
    for (const name of ENDING_SIGNALS) process.off(name, onSignal);
  };
  process.on('exit', onExit);
  // Going first, we still see the application's one-time listeners.
  for (const name of ENDING_SIGNALS) process.prependListener(name, onSignal);
  return release;
}

function makeFolder(): string {
  try {
    return mkdtempSync(join(tmpdir(), 'mor-gmsh-'));
  } catch (cause) {
    throw fileError('write', tmpdir(), cause);
  }
}

function copyFiles({ files }: EngineJob, root: string): void {
  try {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(root, path)), { recursive: true });
      writeFileSync(join(root, path), content);
    }
  } catch (cause) {
    throw fileError('write', root, cause);
  }
}

/** A script that had to be mended can find the real files only from their folder. */
function draftBeside(script: string, content: Uint8Array | string): string | undefined {
  if (Buffer.from(content).equals(readBytes(script))) return undefined;
  const draft = join(dirname(script), `.mor-${randomUUID()}.geo`);
  try {
    writeFileSync(draft, content, { flag: 'wx' });
  } catch (cause) {
    const cure = 'Save it as UTF-8, end its last line, and give its includes relative paths.';
    throw new InputError(`it must run in its own folder, where a mended copy cannot be written. ${cure}`, {
      file: script,
      cause,
    });
  }
  return draft;
}

function start(program: string, { args, folder, inPlace }: EngineJob, root: string, draft?: string): ChildProcess {
  const mapped = args.map((arg) => (arg === inPlace ? (draft ?? toReal(arg)) : arg.startsWith('/') ? root + arg : arg));
  const [command, ...before] = commandFor(program);
  // Options saved in the user's home would change the mesh unseen by the cache.
  return spawn(command, [...before, ...mapped], {
    cwd: toReal(folder),
    env: { ...environmentFor(program), GMSH_HOME: root },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
}

function watch(
  child: ChildProcess,
  program: string,
  log: string[],
  hide: (line: string) => string,
): Promise<Omit<EngineResult, 'output'>> {
  for (const input of [child.stdout, child.stderr]) {
    if (!input) continue;
    createInterface({ input }).on(
      'line',
      (line) => log.length < MAX_LOG_LINES && log.push(hide(stripVTControlCharacters(line))),
    );
  }
  let crash: string | undefined;
  const allowed = MEMORY_SHARE * Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const timer = setInterval(() => {
    if (residentBytes(child) <= allowed) return;
    crash = `it took more than ${(allowed / 2 ** 30).toFixed(1)} GB of memory`;
    child.kill('SIGKILL');
  }, 200);
  return new Promise<Omit<EngineResult, 'output'>>((done, fail) => {
    child.once('error', (cause) => {
      fail(new InputError(`Gmsh (${program}) cannot start: ${cause.message}. ${installAdvice()}`, { cause }));
    });
    child.once('exit', (_status, signal) => {
      // A program that the script started could hold the pipes open.
      if (signal === 'SIGKILL') for (const pipe of [child.stdout, child.stderr]) pipe?.destroy();
    });
    child.once('close', (status, signal) => {
      done({ status: status ?? 1, log: [...log], crash: crash ?? (signal ? `it was ended by ${signal}` : undefined) });
    });
  }).finally(() => clearInterval(timer));
}

/** Only Linux tells this without starting a process. */
function residentBytes({ pid }: ChildProcess): number {
  try {
    return 1024 * Number(/^VmRSS:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0);
  } catch {
    return 0;
  }
}
