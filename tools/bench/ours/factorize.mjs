// K2 and K4: the first analysis and factorisation in a process, by mor or by CHOLMOD.
import { readFileSync } from 'node:fs';
import { CsrMatrix, readNpz, sparseCholesky, sparseLu } from '@mor/linalg';
import { useNativeBlas } from '@mor/linalg/node';
import { relativeError } from '../harness/statistics.mjs';
import { loadCholmod } from './cholmod.mjs';
import { measurement, request, send, timed } from './protocol.mjs';

const arrays = readNpz(readFileSync(request.file), { file: request.file });
const [rowPointers, columns, values] = ['rowPointers', 'columns', 'values'].map((name) => arrays.get(name).data);
const n = rowPointers.length - 1;
const A = new CsrMatrix(n, n, rowPointers, columns, values);

// Both sides have loaded their libraries before the clock starts.
const cholmod = request.engine === 'cholmod' ? loadCholmod() : undefined;
if (!cholmod) useNativeBlas();
const factorize = { cholesky: sparseCholesky, lu: sparseLu, cholmod: (M) => cholmod.factor(M) }[request.engine];
const [factor, seconds] = timed(() => factorize(A));
const result = { ...measurement(seconds), ...(cholmod && { versions: { CHOLMOD: cholmod.version } }) };

const x = new Float64Array(n).map((_, i) => 1 + Math.sin(i));
send({ factor: { ...result, error: relativeError(factor.solve(A.multiply(x)), x) } });
