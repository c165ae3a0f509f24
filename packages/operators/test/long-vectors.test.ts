import { expect, test } from '@jest/globals';
import { CsrMatrix, matrix } from '@mor/linalg';
import { MatrixOperator } from '@mor/operators';

test('a sparse product of long vectors, which is applied in blocks of unlike length, leaves them as they were', () => {
  const [count, dim] = [35, 130_000];
  const product = new MatrixOperator(CsrMatrix.diagonal(new Float64Array(dim).map((_, i) => i + 1)));
  // Vector k is the sum of the unit vectors k and dim - 1.
  const entries = matrix(count, dim);
  for (let k = 0; k < count; k++) entries.data[k * dim + k] = entries.data[k * dim + dim - 1] = 1;
  const U = product.source.fromNdarray(entries, { copy: false });
  const expected = Array.from({ length: count ** 2 }, (_, p) => dim + (p % (count + 1) === 0 ? 1 + (p % count) : 0));
  expect([...U.gramian(product).data]).toEqual(expected);
  expect([...U.norm2(product)]).toEqual(Array.from({ length: count }, (_, k) => dim + k + 1));
  expect([...U.norm2()]).toEqual(Array(count).fill(2));
});
