// Jest looks up globals through a sandbox hook, which makes `Math.abs` in an inner loop many times slower.
// Binding them once per module restores full speed.
const swc = require('@swc/jest').createTransformer({ jsc: { parser: { syntax: 'typescript' }, target: 'es2022' } });

const prelude = 'const { Math, Number, Array, Float64Array, Int32Array, NaN, Infinity } = globalThis; ';

module.exports = {
  ...swc,
  process: (source, ...rest) => swc.process(prelude + source, ...rest),
  processAsync: (source, ...rest) => swc.processAsync(prelude + source, ...rest),
};
