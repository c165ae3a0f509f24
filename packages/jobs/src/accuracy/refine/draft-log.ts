import { RunLog } from '../../run-log.js';

/** The log of a mesh that may be discarded. It holds its messages back, and passes times and progress on. */
export class DraftLog extends RunLog {
  private readonly notes: string[];

  constructor(private readonly parent: RunLog) {
    const notes: string[] = [];
    super({ onProgress: parent.onProgress, onNote: (note) => notes.push(note) });
    this.notes = notes;
  }

  override stage(name: Parameters<RunLog['stage']>[0]): void {
    this.parent.stage(name);
  }

  /** Gives the messages to the run, since the mesh is kept. */
  commit(): void {
    this.notes.splice(0).forEach(this.parent.note);
    this.warnings.forEach(this.parent.warn);
  }
}
