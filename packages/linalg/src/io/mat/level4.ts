// A level 4 file is a row of variables. Each has five integers (type, rows, columns, whether complex, length of the
// name), its name, and its columns. The decimal digits of the type are the byte order, 0, the precision and the kind.
import { InputError } from '@mor/core';
import { expandPointers, flatten, mapParts, type SparseBuilder, sparseBuilder, type Writable } from '../matrix-data.js';
import { bytesOf, concatenate, decodeNumbers, type NumberType, sizeOf, viewOf } from '../numbers.js';
import type { MatrixData } from '../types.js';
import { damaged, decodeName, fromColumns, type Variable } from './variable.js';

const PRECISIONS: readonly NumberType[] = ['f8', 'f4', 'i4', 'i2', 'u2', 'u1'];
const KIND = { full: 0, text: 1, sparse: 2 };

/** Lists the variables of a level 4 file. */
export function listLevel4(bytes: Uint8Array, file: string | undefined): Variable[] {
  const view = viewOf(bytes);
  const build = sparseBuilder({ file });
  const variables: Variable[] = [];
  for (let at = 0; at < bytes.length;) {
    if (at + 20 > bytes.length) throw damaged('it is cut short', file);
    const little = view.getUint32(at, true) < 1000;
    const [code, rows, cols, complex, nameLength] = [0, 4, 8, 12, 16].map((field) =>
      view.getUint32(at + field, little),
    );
    const digits = code - (little ? 0 : 1000);
    const [type, kind] = [PRECISIONS[Math.floor(digits / 10)], digits % 10];
    if (!type || kind > KIND.sparse || complex > 1) {
      throw new InputError(`byte ${at} does not start a MAT variable of IEEE numbers. Save the file with -v7.`, {
        file,
      });
    }
    const start = at + 20 + nameLength;
    const size = rows * cols * sizeOf(type);
    const name = decodeName(bytes.subarray(at + 20, start));
    at = start + size * (kind === KIND.sparse ? 1 : 1 + complex);
    if (at > bytes.length) throw damaged('it is cut short', file);
    const numbers = (from: number): Float64Array => decodeNumbers(bytes.subarray(from, from + size), type, little);
    const read = (): MatrixData => {
      if (kind === KIND.full) {
        return mapParts({ re: start, im: complex ? start + size : undefined }, (from) =>
          fromColumns(rows, cols, numbers(from)),
        );
      }
      if (rows === 0 || (cols !== 3 && cols !== 4)) throw damaged(`"${name}" is no table of sparse entries`, file);
      return fromTable(numbers(start), rows, build);
    };
    variables.push({ name, content: kind === KIND.text ? 'text' : read });
  }
  return variables;
}

/** One variable of a level 4 file. */
export function writeLevel4(name: string, data: Writable): Uint8Array {
  const { rows, cols, parts, pattern } = flatten(data, { transpose: true });
  let header = [KIND.full, rows, cols, parts.length - 1];
  let columns = parts;
  if (pattern) {
    const indices = [pattern.columns, expandPointers(pattern.rowPointers, cols, pattern.nnz)];
    const table = [...indices.map((list) => new Float64Array(list).map((index) => index + 1)), ...parts];
    header = [KIND.sparse, pattern.nnz + 1, table.length, 0];
    columns = table.flatMap((column, k) => [column, Float64Array.of([rows, cols][k] ?? 0)]);
  }
  return concatenate(
    [Int32Array.of(...header, name.length + 1), new TextEncoder().encode(`${name}\0`), ...columns].map(bytesOf),
  );
}

/** A sparse matrix is a table of row, column, value and perhaps imaginary part. Its last row holds the size. */
function fromTable(table: Float64Array, height: number, build: SparseBuilder): MatrixData {
  const column = (k: number): Float64Array => table.subarray(k * height, (k + 1) * height - 1);
  const [i, j] = [0, 1].map((k) => column(k).map((index) => index - 1));
  const im = table.length > 3 * height ? column(3) : undefined;
  return build(table[height - 1], table[2 * height - 1], { i, j, re: column(2), im });
}
