import { spawn } from 'node:child_process';
import { join, resolve } from 'node:path';
import { didYouMean, InputError } from '@mor/core';
import type { Host } from '@mor/jobs';
import { nodeHost } from '@mor/jobs/node';
import { launched } from '../cluster/launched.js';
import { EXIT } from '../exit-status.js';
import { runAndWrite } from '../run-job.js';
import { terminalReporter } from '../terminal/reporter.js';

/** The job file of `neurom -cf FILE`, or the most helpful error for what was typed instead. */
export function jobFile(cf: string | undefined, word: string | undefined, commands: string[]): string {
  if (word === undefined && cf !== undefined) return cf;
  if (word === undefined) {
    throw new InputError(
      'name a job, as in: neurom -cf job.toml\n"neurom init my-job" writes one, and "neurom --help" lists the commands.',
    );
  }
  if (cf !== undefined)
    throw new InputError(`unexpected "${word}". Give one job at a time, and put a path with spaces in quotes.`);
  const hint = /\.toml$/i.test(word) ? ` To run that job, type: neurom -cf ${word}` : didYouMean(word, commands);
  throw new InputError(`unknown command "${word}".${hint || ` The commands are ${commands.join(', ')}.`}`);
}

interface Options {
  readonly out?: string;
  readonly open?: boolean;
  readonly quiet?: boolean;
}

export async function run(file: string, options: Options): Promise<number> {
  if (!(await launched())) return runAndReport(file, options);
  const { runOnRanks } = await import('../cluster/run-on-ranks.js');
  return runOnRanks(file, (host, ranks) => runAndReport(file, options, { host, ranks }));
}

async function runAndReport(file: string, options: Options, cluster?: { host: Host; ranks: number }): Promise<number> {
  const reporter = terminalReporter(options);
  if (cluster) reporter.onNote?.(`Running on ${cluster.ranks} MPI rank${cluster.ranks === 1 ? '' : 's'}.`);
  try {
    const { folder, toleranceMissed } = await runAndWrite(file, cluster?.host ?? nodeHost, {
      out: options.out,
      ...reporter,
    });
    if (options.open) openInBrowser(resolve(join(folder, 'index.html')), reporter.onWarning);
    return toleranceMissed ? EXIT.toleranceMissed : EXIT.done;
  } finally {
    reporter.close();
  }
}

function openInBrowser(page: string, warn: ((warning: string) => void) | undefined): void {
  const opener = { darwin: 'open', win32: 'explorer' }[process.platform as string] ?? 'xdg-open';
  spawn(opener, [page], { detached: true, stdio: 'ignore' })
    .on('error', () => warn?.(`${opener} is not installed, so open ${page} in a browser yourself.`))
    .unref();
}
