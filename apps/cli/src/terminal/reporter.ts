import type { Progress } from '@mor/core';
import type { RunListeners } from '@mor/jobs';

const BAR_WIDTH = 24;
const REDRAW_MS = 60;

/** Prints a run on standard error: the log and warnings, and a progress bar where that is a terminal. */
export function terminalReporter({ quiet = false }: { quiet?: boolean }): RunListeners & { close(): void } {
  const stream = process.stderr;
  let drawn = { stage: '', at: 0 };
  const clear = (): void => {
    if (drawn.stage) stream.write('\r\x1b[K');
    drawn = { stage: '', at: 0 };
  };
  const print = (line: string): void => {
    clear();
    stream.write(`${line}\n`);
  };
  // Numerics never yield to the event loop, so the bar is drawn at once and not on a timer.
  const draw = (progress: Progress): void => {
    if (progress.stage === drawn.stage && performance.now() - drawn.at < REDRAW_MS) return;
    stream.write(`\r${bar(progress).slice(0, (stream.columns || 80) - 1)}\x1b[K`);
    drawn = { stage: progress.stage, at: performance.now() };
  };
  return {
    onProgress: stream.isTTY && !quiet && process.env.TERM !== 'dumb' ? draw : undefined,
    onNote: quiet ? undefined : print,
    onWarning(warning) {
      clear();
      printWarning(warning);
    },
    close: clear,
  };
}

export function printWarning(warning: string): void {
  process.stderr.write(`warning: ${warning}\n`);
}

function bar({ stage, done, total, detail = '' }: Progress): string {
  if (!total) return `${stage} ${done > 0 ? done : '…'}  ${detail}`;
  const filled = Math.round(BAR_WIDTH * Math.min(1, done / total));
  return `${stage} ${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${done}/${total}  ${detail}`;
}
