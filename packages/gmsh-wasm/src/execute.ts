import type { GmshResult, Reply, Request } from './job.js';

/** A script that prints in a loop must not fill the memory. */
const MAX_LOG_LINES = 200_000;

/** The part of Emscripten's module that we use. */
interface Instance {
  callMain(args: string[]): void;
  FS: {
    mkdirTree(path: string): void;
    chdir(path: string): void;
    writeFile(path: string, data: Uint8Array | string): void;
    readFile(path: string): Uint8Array;
    analyzePath(path: string): { exists: boolean };
  };
}

type Factory = (settings: Record<string, unknown>) => Promise<Instance>;

/** Runs a job in a fresh instance of Gmsh. It blocks, so it belongs in a worker. */
export async function execute(request: Request): Promise<Reply> {
  try {
    return { result: await run(request) };
  } catch (error) {
    return { failure: describe(error) };
  }
}

async function run({ job, module, glue }: Request): Promise<GmshResult> {
  const { args, files, outputs, folder = '/job' } = job;
  const { default: create } = (await import(glue)) as { default: Factory };
  const log: string[] = [];
  const print = (line: string): void => {
    // Gmsh takes Emscripten's streams for a terminal, and colours its messages.
    if (log.length < MAX_LOG_LINES) log.push(line.replace(/\p{Cc}\[\d+m/gu, ''));
  };
  let status = 0;
  let crash: string | undefined;
  const gmsh = await create({
    print,
    printErr: print,
    // Without this, a question from Gmsh would open a prompt.
    stdin: () => null,
    instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void) {
      const instance = new WebAssembly.Instance(module, imports);
      receive(instance);
      return instance.exports;
    },
    quit(code: number, reason: unknown) {
      // Emscripten calls this once more as the exception leaves `main`.
      status ||= code;
      if ((reason as Error | undefined)?.name !== 'ExitStatus') crash ??= describe(reason);
      throw reason;
    },
  });

  const { FS } = gmsh;
  FS.mkdirTree(folder);
  FS.chdir(folder);
  for (const [path, content] of Object.entries(files)) {
    const absolute = path.startsWith('/') ? path : `${folder}/${path}`;
    FS.mkdirTree(absolute.slice(0, absolute.lastIndexOf('/')));
    FS.writeFile(absolute, content);
  }
  try {
    gmsh.callMain([...args]);
  } catch (error) {
    if ((error as Error | undefined)?.name !== 'ExitStatus') [status, crash] = [status || 1, crash ?? describe(error)];
  }
  const written = outputs.filter((path) => FS.analyzePath(path).exists);
  return { status, log, files: Object.fromEntries(written.map((path) => [path, FS.readFile(path)])), crash };
}

/** A C++ exception arrives as a bare pointer. */
function describe(error: unknown): string {
  if (typeof error === 'number') return 'an uncaught exception, most likely from a lack of memory';
  return (error as Error | undefined)?.message ?? String(error);
}
