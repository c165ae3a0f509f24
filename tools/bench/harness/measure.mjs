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

/** The run with the median time, with the times of all; or `{ failure }`. `fault(run)` says what is wrong with a run. */
export async function measure(session, { label, name, shared }, { repeats, fault }) {
  try {
    const runs = (await session.once(shared, () => repeat(session, shared, repeats))).map((run) => run[name]);
    const typical = medianBy(runs, ({ seconds }) => seconds);
    const times = runs.map(({ seconds }) => seconds);
    return { label, ...typical, times, wrong: runs.map(fault).find(Boolean) };
  } catch (error) {
    return { label, failure: error.message, details: error.details };
  }
}

async function repeat(session, { run, prepare }, repeats) {
  const prepared = await prepare(session);
  const start = performance.now();
  const runs = [await run(session, prepared)];
  const count = repeats ?? defaultRepeats((performance.now() - start) / 1000);
  while (runs.length < count) runs.push(await run(session, prepared));
  return runs;
}
