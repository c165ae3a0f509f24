export const threeDigits = (value) => String(Number(value.toPrecision(3)));

export function formatSeconds(seconds) {
  if (seconds >= 1) return `${threeDigits(seconds)} s`;
  return seconds >= 1e-3 ? `${threeDigits(seconds * 1e3)} ms` : `${threeDigits(seconds * 1e6)} µs`;
}

export const formatError = (error) => (error === 0 ? '0' : error.toExponential(1).replace('.0e', 'e'));

export const formatMegabytes = (megabytes) => `${Math.round(megabytes)} MB`;
