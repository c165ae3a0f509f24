import type { Progress } from '@mor/core';

const BAR_WIDTH = 24;
/** The pace of a stage is trusted once it has run so long. */
const SETTLING_MS = 2000;

/** Predicts the time that a stage has left from its pace so far. */
export class Pace {
  #start: { stage: string; total: number | undefined; done: number; at: number } | undefined;
  #done = 0;

  /** The milliseconds left, given a report and the time `at` which it came. Undefined while that cannot be told. */
  left({ stage, done, total }: Progress, at: number): number | undefined {
    if (this.#start?.stage !== stage || this.#start.total !== total || done < this.#done)
      this.#start = { stage, total, done, at };
    this.#done = done;
    const elapsed = at - this.#start.at;
    const gained = done - this.#start.done;
    if (!total || done >= total || gained === 0 || elapsed < SETTLING_MS) return undefined;
    return (elapsed / gained) * (total - done);
  }
}

/** A line such as `check 12/36  about 40 s left`, with a bar if it is to be redrawn. */
export function progressLine({ stage, done, total, detail }: Progress, left: number | undefined, bar: boolean): string {
  const count = total ? `${done}/${total}` : done > 0 ? done : '…';
  const head = bar && total ? `${stage} ${barOf(done / total)} ${count}` : `${stage} ${count}`;
  return [head, left !== undefined && `about ${duration(left)} left`, detail].filter(Boolean).join('  ');
}

function barOf(share: number): string {
  const filled = Math.round(BAR_WIDTH * Math.min(1, share));
  return '█'.repeat(filled) + '░'.repeat(BAR_WIDTH - filled);
}

function duration(ms: number): string {
  const seconds = Math.ceil(ms / 1000);
  if (seconds < 100) return `${seconds} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
