// A side is one workload of one program. Its `run` starts a process and returns measurements by name,
// each with `seconds`, `error` and `megabytes`. Rows that read the same side share its runs.
import { medianBy } from './statistics.mjs';

/** Slow sides are run less often. `seconds` is how long the first run took. */
const defaultRepeats = (seconds) => (seconds > 20 ? 1 : seconds > 7 ? 3 : 5);

/**
 * Returns `pick(name)`, which stands for one measurement of the side.
 * `prepare` does untimed work once, and its result goes to each `run`.
 */
export function side(label, run, prepare = () => undefined) {
  const shared = { run, prepare };
  return (name) => ({ label, name, shared });
}

/**
 * For each side, the run with the median time, with the times of all; or `{ failure }`. `fault(run)` says what is wrong
 * with a run. The sides take turns, so that a spell in which the machine is slow falls on all of them.
 */
export async function measure(session, sides, { repeats, fault }) {
  const series = sides.map(({ shared }) => session.once(shared, () => new Series(shared, repeats)));
  while (series.some(({ done }) => !done)) for (const each of series) if (!each.done) await each.runOnce(session);
  return sides.map(({ label, name }, i) => {
    const { error, results } = series[i];
    if (error) return { label, failure: error.message, details: error.details };
    const runs = results.map((result) => result[name]);
    const typical = medianBy(runs, ({ seconds }) => seconds);
    return { label, ...typical, times: runs.map(({ seconds }) => seconds), wrong: runs.map(fault).find(Boolean) };
  });
}

/** The runs of one side so far. */
class Series {
  results = [];
  error;
  #side;
  #count;
  #prepared;

  constructor(side, count) {
    [this.#side, this.#count] = [side, count];
  }

  get done() {
    return this.error !== undefined || this.results.length >= this.#count;
  }

  async runOnce(session) {
    try {
      if (this.results.length === 0) this.#prepared = await this.#side.prepare(session);
      const start = performance.now();
      this.results.push(await this.#side.run(session, this.#prepared));
      this.#count ??= defaultRepeats((performance.now() - start) / 1000);
    } catch (error) {
      this.error = error;
    }
  }
}
