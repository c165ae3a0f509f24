import { RunLog } from '../../run-log.js';

/** The log of a mesh that may be discarded. It holds its messages back, and passes times and progress on. */
export class DraftLog extends RunLog {
  /** The messages that wait, until the mesh is kept. */
  private held: (() => void)[] | undefined = [];

  constructor(private readonly parent: RunLog) {
    super({
      onProgress: parent.onProgress,
      onNote: (note) => this.pass(() => parent.note(note)),
      onWarning: (warning) => this.pass(() => parent.warn(warning)),
    });
  }

  override stage(name: Parameters<RunLog['stage']>[0]): void {
    this.parent.stage(name);
  }

  override distrust(...region: Parameters<RunLog['distrust']>): void {
    this.pass(() => this.parent.distrust(...region));
  }

  /** Gives the messages to the run, and any that follow. */
  commit(): void {
    for (const send of this.held ?? []) send();
    this.held = undefined;
  }

  private pass(send: () => void): void {
    if (this.held) this.held.push(send);
    else send();
  }
}
