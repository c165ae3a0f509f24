import { expect, test } from '@jest/globals';
import { Random } from '@mor/core';
import { compress } from '../../src/ordering/compress.js';
import { dissect } from '../../src/ordering/dissection.js';
import { countFlops, eliminationTree } from '../../src/ordering/elimination-tree.js';
import { fillReducingOrdering } from '../../src/ordering/index.js';
import { minimumDegree } from '../../src/ordering/minimum-degree.js';
import { diffusion, elasticity, network } from '../cholesky/problems.js';

const random = new Random(11);
const pairs = (count, pair) => Array.from({ length: count }, (_, k) => pair(k));
const randomNetwork = (n, edges) =>
  network(
    n,
    pairs(edges, () => [random.integer(n), random.integer(n)]),
  );
const compressed = (A) => compress(A.rows, A.rowPointers, A.columns).graph;
const whole = (A) => ({
  size: A.rows,
  pointers: A.rowPointers,
  neighbours: A.columns,
  weights: new Int32Array(A.rows).fill(1),
});
const treeOf = (A) => eliminationTree(whole(A), fillReducingOrdering(A.rows, A.rowPointers, A.columns));
const sum = (values) => values.reduce((total, value) => total + value, 0);

test('column counts are those of eliminating the graph step by step', () => {
  for (let n = 1; n < 50; n++) {
    const graph = {
      ...whole(randomNetwork(n, 2 * n)),
      weights: Int32Array.from({ length: n }, () => 1 + random.integer(3)),
    };
    const { order, counts } = eliminationTree(graph, random.permutation(n));
    const joined = pairs(n, (v) => new Set(graph.neighbours.subarray(graph.pointers[v], graph.pointers[v + 1])));
    const expected = order.map((v) => {
      const clique = [...joined[v]];
      for (const u of clique) joined[u] = new Set([...joined[u], ...clique].filter((w) => w !== v));
      return sum(clique.map((u) => graph.weights[u]));
    });
    expect(counts).toEqual(expected);
  }
});

test('the components of a node become one vertex', () => {
  expect([...compressed(elasticity([3, 3, 3], { held: () => false })).weights]).toEqual(Array(64).fill(3));
});

test.each([
  ['a random tree', (k) => [k + 1, random.integer(k + 1)]],
  ['a star', (k) => [0, k + 1]],
])('%s is ordered without fill', (_name, edge) => {
  expect(sum(treeOf(network(2000, pairs(1999, edge))).counts)).toBe(2000 + 1999);
});

test.each([
  ['no edges', () => network(500, [])],
  [
    'loose pairs',
    () =>
      network(
        1000,
        pairs(500, (k) => [2 * k, 2 * k + 1]),
      ),
  ],
  [
    'a star',
    () =>
      network(
        1000,
        pairs(999, (k) => [0, k + 1]),
      ),
  ],
  ['a sparse random graph', () => randomNetwork(3000, 3000)],
  ['a nearly complete graph', () => randomNetwork(250, 100_000)],
  ['a mesh', () => diffusion(30)],
])('both orderings give a permutation for %s', (_name, build) => {
  const graph = compressed(build());
  for (const { order } of [minimumDegree(graph), minimumDegree(graph, dissect(graph))]) {
    expect([...order.sort()]).toEqual(pairs(graph.size, (k) => k));
  }
});

// The references are the operations that CHOLMOD counts for the same matrices with its default orderings.
test.each([
  ['diffusion', () => diffusion(100), 2.017e7],
  ['elasticity', () => elasticity([17, 17, 17]), 4.184e9],
])('%s takes at most a tenth more operations than with CHOLMOD', (_name, build, reference) => {
  const A = build();
  expect(countFlops(whole(A), treeOf(A))).toBeLessThan(1.1 * reference);
});
