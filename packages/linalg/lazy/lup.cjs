// The library generates code as it loads, which takes longer than importing all of this package.
// Only `require` can put that off until the first use and stay synchronous, in Node and in bundlers.
exports.loadLup = () => require('ndarray-lup-factorization');
