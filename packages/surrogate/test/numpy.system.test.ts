import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { loadSurrogate, saveSurrogate } from '../src/node.js';
import { bar, relativeError } from './models.js';

const folder = mkdtempSync(join(tmpdir(), 'mor-numpy-'));
afterAll(() => rmSync(folder, { recursive: true }));

const python = (script, path) =>
  execFileSync(process.env.MOR_PYTHON ?? 'python3', ['-c', `import json, sys, numpy as np\n${script}`, path], {
    encoding: 'utf8',
  });

test('numpy.load opens a model, and the documented formula evaluates it', () => {
  const path = join(folder, 'ours.mor');
  saveSurrogate(path, bar());
  const script = `
from numpy.polynomial import Legendre, Polynomial
model = np.load(sys.argv[1], allow_pickle=False)
entries = {name: model[name] for name in model.files}
manifest = json.loads(entries["manifest.json"])
c = np.ones(manifest["modes"])
for k, (value, p) in enumerate(zip([42.0, 2.0], manifest["map"]["settings"]["orders"])):
    ends, values = entries[f"map/nodes_{k}"], entries[f"map/values_{k}"]
    e = np.searchsorted(ends, value) - 1
    lobatto = np.concatenate([[-1], Legendre.basis(p).deriv().roots(), [1]])
    points = ends[e] + (lobatto + 1) / 2 * (ends[e + 1] - ends[e])
    c *= [Polynomial.fit(points, row[e * p : e * p + p + 1], p)(value) for row in values]
print(json.dumps([entries["mesh/nodes"][:, 0].tolist(), (c @ entries["basis"]).tolist()]))`;
  const [x, u] = JSON.parse(python(script, path));
  expect(x).toHaveLength(9);
  expect(
    relativeError(
      u,
      x.map((x) => 42 * 42 * x + 84 * x * (1 - x)),
    ),
  ).toBeLessThan(1e-13);
});

test('a model that NumPy wrote is read, whatever its types and order', () => {
  const path = join(folder, 'theirs.mor');
  const script = `
import zipfile
with open(sys.argv[1], "wb") as file:
    np.savez_compressed(file, **{
        "basis": np.asfortranarray([[0, 2], [1, 1]], dtype="f4"),
        "map/values": np.array([[3, 10]]),
        "mesh/nodes": np.array([[0.0], [4.0]]),
        "mesh/block_0": np.array([[0, 1]]),
    })
with zipfile.ZipFile(sys.argv[1], "a") as archive:
    archive.writestr("manifest.json", json.dumps(dict(
        formatVersion=1, modes=2, dofs=2, components=1, parameters=[], outputs=[], times=None,
        map=dict(kind="constant", settings={}), mesh=dict(dimension=1, blocks=["line2"], groups=[]))))`;
  python(script, path);
  expect(loadSurrogate(path).sample(Float64Array.of(1))[0]).toBeCloseTo(11.5, 14);
});
