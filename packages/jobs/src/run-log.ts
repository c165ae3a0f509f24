import type { Progress } from '@mor/core';
import type { UntrustedRegion } from '@mor/surrogate';
import type { Host } from './host.js';

/** How a running job is followed. The runner itself never prints. */
export interface RunListeners {
  readonly onProgress?: ((progress: Progress) => void) | undefined;
  /** A line of the log. */
  readonly onNote?: ((note: string) => void) | undefined;
  readonly onWarning?: ((warning: string) => void) | undefined;
}

/** What every step of a job works with. */
export interface Run {
  readonly host: Host;
  readonly log: RunLog;
}

/** Collects the warnings and timings of one run, and passes messages on. */
export class RunLog {
  readonly warnings: string[] = [];
  /** The regions that the saved model must not be trusted in. */
  readonly untrusted: UntrustedRegion[] = [];
  /** The warnings that one of those regions stands for, and that do not hold elsewhere. */
  private readonly local = new Set<string>();
  private readonly stages: Record<string, number> = {};
  private readonly start = performance.now();
  private current: { name: string; since: number } | undefined;

  constructor(private readonly listeners: RunListeners) {}

  readonly onProgress = (progress: Progress): void => this.listeners.onProgress?.(progress);

  readonly note = (note: string): void => this.listeners.onNote?.(note);

  /** Mesh levels repeat their warnings, so each is kept once. */
  readonly warn = (warning: string): void => {
    if (this.warnings.includes(warning)) return;
    this.warnings.push(warning);
    this.listeners.onWarning?.(warning);
  };

  /** Warns of a region. The saved model then warns inside it and, unless it is `complete`, everywhere else too. */
  distrust(warning: string, region: UntrustedRegion, { complete }: { complete: boolean }): void {
    this.warn(warning);
    this.untrusted.push(region);
    if (complete) this.local.add(warning);
  }

  /** The warnings that hold at all parameter values. */
  standingWarnings(): string[] {
    return this.warnings.filter((warning) => !this.local.has(warning));
  }

  /** Counts the time from now until the next stage towards `name`. */
  stage(name: 'read' | 'mesh' | 'assemble' | 'solve' | 'train' | 'check' | 'estimate' | 'write'): void {
    this.closeStage();
    this.current = { name, since: performance.now() };
    this.onProgress({ stage: name, done: 0 });
  }

  /** The time so far, by stage and in total. */
  seconds(): Record<string, number> {
    this.closeStage();
    const all = { ...this.stages, total: performance.now() - this.start };
    return Object.fromEntries(Object.entries(all).map(([name, ms]) => [name, Math.round(ms * 10) / 1e4]));
  }

  private closeStage(): void {
    if (!this.current) return;
    const now = performance.now();
    this.stages[this.current.name] = (this.stages[this.current.name] ?? 0) + now - this.current.since;
    this.current.since = now;
  }
}
