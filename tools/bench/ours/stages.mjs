import { peakMegabytes } from './protocol.mjs';

/** The time of each stage of a run, and the peak memory of the process by the end of that stage. */
export class Stages {
  byName = {};
  #current;
  #since;

  /** Ends the present stage, and begins the next if one is named. */
  next(name) {
    const now = performance.now();
    if (this.#current) {
      const seconds = (this.byName[this.#current]?.seconds ?? 0) + (now - this.#since) / 1000;
      this.byName[this.#current] = { seconds, megabytes: peakMegabytes() };
    }
    [this.#current, this.#since] = [name, performance.now()];
  }

  get seconds() {
    return Object.values(this.byName).reduce((sum, { seconds }) => sum + seconds, 0);
  }
}
