import type { Progress } from '@mor/core';
import type { RunListeners } from '@mor/jobs';
import { Pace, progressLine } from './progress.js';

const REDRAW_MS = 60;
/** A log file, as of a batch job, gets a line of progress after so long a silence. */
const SILENCE_MS = 30_000;

/** Prints a run on standard error: the log, warnings and progress, which is a bar where that is a terminal. */
export function terminalReporter({ quiet = false }: { quiet?: boolean }): RunListeners & { close(): void } {
  const stream = process.stderr;
  let drawn = { stage: '', at: 0 };
  let printedAt = performance.now();
  const pace = new Pace();
  const clear = (): void => {
    if (drawn.stage) stream.write('\r\x1b[K');
    drawn = { stage: '', at: 0 };
  };
  const print = (line: string): void => {
    clear();
    stream.write(`${line}\n`);
    printedAt = performance.now();
  };
  // Numerics never yield to the event loop, so the bar is drawn at once and not on a timer.
  const draw = (progress: Progress): void => {
    const left = pace.left(progress, performance.now());
    if (progress.stage === drawn.stage && performance.now() - drawn.at < REDRAW_MS) return;
    stream.write(`\r${progressLine(progress, left, true).slice(0, (stream.columns || 80) - 1)}\x1b[K`);
    drawn = { stage: progress.stage, at: performance.now() };
  };
  const log = (progress: Progress): void => {
    const left = pace.left(progress, performance.now());
    if (performance.now() - printedAt >= SILENCE_MS) print(progressLine(progress, left, false));
  };
  return {
    onProgress: quiet ? undefined : stream.isTTY && process.env.TERM !== 'dumb' ? draw : log,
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
