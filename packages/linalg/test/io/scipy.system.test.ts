import { expect, test } from '@jest/globals';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromRows, readNpy, writeMat, writeNpz } from '../../src/index.js';
import { loadMatrix, saveMatrix } from '../../src/node.js';
import { plain, sparse, temporaryFolder } from './samples.js';

const RE = [
  [1, 0, 3, 0],
  [0, 0, 100, 7],
];
const IM = [
  [0, 0.1, -2, 0],
  [0, 0, 0, 0],
];
const PRELUDE = `
import glob, json, zipfile
import numpy as np, scipy.io as io, scipy.sparse as sp
real = np.array(${JSON.stringify(RE)}, float)
both = real + 1j * np.array(${JSON.stringify(IM)})
`;
const python = (cwd, code) =>
  execFileSync(process.env.MOR_PYTHON ?? 'python3', ['-c', PRELUDE + code], { cwd, encoding: 'utf8' });
const [ours, theirs, other] = [temporaryFolder(), temporaryFolder(), temporaryFolder()];

test('files that we write open in SciPy', () => {
  for (const [kind, make] of Object.entries({ dense: fromRows, sparse })) {
    for (const [field, data] of Object.entries({ real: make(RE), complex: { re: make(RE), im: make(IM) } })) {
      const stem = join(ours, `${kind}-${field}`);
      for (const extension of ['mtx', 'mtx.gz', 'mat', 'npy', 'npz', 'txt', 'csv'])
        saveMatrix(`${stem}.${extension}`, data);
      writeFileSync(`${stem}-4.mat`, writeMat(new Map([['A', data]]), { level: 4 }));
      writeFileSync(
        `${stem}-7.mat`,
        writeMat(
          new Map([
            ['other', data],
            ['A', data],
          ]),
          { compress: true },
        ),
      );
    }
  }
  writeFileSync(
    join(ours, 'packed.npz'),
    writeNpz(new Map([['arr_0', { shape: [2, 4], data: Int32Array.from(RE.flat()) }]]), { compress: true }),
  );
  const opened = python(
    ours,
    `
for name in glob.glob('*'):
    expected = both if 'complex' in name else real
    kind = name.split('.')[1]
    A = {
        'mtx': io.mmread,
        'mat': lambda name: io.loadmat(name)['A'],
        'npy': np.load,
        'npz': sp.load_npz if 'sparse' in name else lambda name: np.load(name)['arr_0'],
        'txt': lambda name: np.loadtxt(name, expected.dtype),
        'csv': lambda name: np.loadtxt(name, expected.dtype, delimiter=','),
    }[kind](name)
    assert sp.issparse(A) == ('sparse' in name and kind in ('mtx', 'mat', 'npz')), name
    assert np.array_equal(A.toarray() if sp.issparse(A) else A, expected), name
    print(name)
`,
  );
  expect(opened.trim().split('\n').sort()).toEqual(readdirSync(ours).sort());
});

test('files that SciPy writes open here', () => {
  python(
    theirs,
    `
for field, A in ('real', real), ('complex', both):
    for kind, M in ('dense', A), ('sparse', sp.csc_matrix(A)):
        io.mmwrite(f'{kind}-{field}.mtx', M)
        io.savemat(f'{kind}-{field}-4.mat', {'A': M, 'note': 'text'}, format='4')
        others = {'note': 'text', 'record': {'a': 1}, 'cells': np.array([1, 'a'], object), 'cube': np.ones((2, 2, 2))}
        for compress in False, True:
            io.savemat(f'{kind}-{field}-{compress}.mat', {**others, 'A': M}, do_compression=compress)
    for layout in 'csr', 'csc', 'coo', 'dia':
        sp.save_npz(f'sparse-{field}-{layout}', sp.csr_matrix(A).asformat(layout))
    sp.save_npz(f'sparse-{field}-array', sp.coo_array(A), compressed=False)
    sp.save_npz(f'sparse-{field}-bsr', sp.bsr_matrix(A, blocksize=(2, 2)))
    np.savetxt(f'dense-{field}.txt', A, header='a title')
    np.savetxt(f'dense-{field}.csv', A, delimiter=',')
    np.savez_compressed(f'dense-{field}', A=A, note='text')
    for version in 1, 2, 3:
        with open(f'dense-{field}-{version}.npy', 'wb') as file:
            np.lib.format.write_array(file, A.astype(A.dtype.newbyteorder('>'), order='F'), (version, 0))
for code in 'i1 u1 i2 u2 i4 u4 i8 u8 f2 f4 f8'.split():
    np.save(f'dense-real-little-{code}', real.astype('<' + code))
    np.save(f'dense-real-big-{code}', real.astype('>' + code))
    io.savemat(f'dense-real-{code}.mat', {'A': real.astype(code)})
zipfile.ZIP64_LIMIT = 10
np.savez('dense-real-zip64', A=real, note='text')
`,
  );
  const names = readdirSync(theirs);
  expect(names).toHaveLength(74);
  for (const name of names) {
    const expected = {
      name,
      shape: [2, 4],
      sparse: name.includes('sparse'),
      re: RE,
      im: name.includes('complex') ? IM : undefined,
    };
    expect({ name, ...plain(loadMatrix(join(theirs, name))) }).toEqual(expected);
  }
});

test('arrays of other shapes and types', () => {
  python(
    other,
    `
np.save('cube', np.asfortranarray(np.arange(-12, 12, dtype='i4').reshape(2, 3, 4)))
np.save('flags', np.array([True, False]))
np.save('half', np.array([-2.0**-24, 65504, np.inf], 'f2'))
np.save('single', np.complex64(1 - 2j))
np.save('objects', np.array([{}]))
`,
  );
  const read = (name) => readNpy(readFileSync(join(other, `${name}.npy`)));
  expect(read('cube')).toEqual({ shape: [2, 3, 4], data: new Int32Array(24).map((_, i) => i - 12) });
  expect(read('flags').data).toEqual(Uint8Array.of(1, 0));
  expect(read('half').data).toEqual(Float64Array.of(-(2 ** -24), 65504, Infinity));
  expect(read('single')).toEqual({ shape: [], data: Float64Array.of(1), imag: Float64Array.of(-2) });
  expect(() => read('objects')).toThrow(/not plain numbers/);
});
