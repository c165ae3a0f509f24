// The library generates some hundred functions as it loads, which takes about 30 ms.
// Only `require` can put that off until the first use and stay synchronous, in Node and in bundlers.
exports.loadOps = () => require('ndarray-ops');
