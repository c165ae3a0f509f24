// Stands in for @jest/globals on the ranks. Each test runs at once, with jest's own matchers.
import { createRequire } from 'node:module';

declare const JEST_GLOBALS: string;

let matchers;
export const expect = (value) => (matchers ??= createRequire(JEST_GLOBALS)('expect').expect)(value);

export const passed: string[] = [];
const path: string[] = [];

const withEach = (run) =>
  Object.assign(run, {
    each: (cases) => (name, body) => cases.forEach((value) => run(name.replace(/%[sd]/, value), () => body(value))),
  });

export const describe = withEach((name, body) => {
  path.push(name);
  body();
  path.pop();
});

// The ranks may be out of step after a failure, so the first one ends the job.
export const test = withEach((name, body) => {
  const title = [...path, name].join(' › ');
  try {
    body();
  } catch (error) {
    throw new Error(`${title}\n${error.stack}\n${error.cause?.stack ?? ''}`, { cause: error });
  }
  passed.push(title);
});
