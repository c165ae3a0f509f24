import { checkOptions } from '@mor/core';
import type { Mu } from '@mor/functions';
import { saveMatrix } from '@mor/linalg/node';
import type { Operator } from './interface/operator.js';
import { matrixData } from './interface/structure.js';

/**
 * Writes the matrix of a linear operator at `mu`, in the format that the extension of `path` names,
 * such as `.mat` or `.mtx`. `key` is the name of the variable, in formats that have one.
 */
export function exportMatrix(
  operator: Operator,
  path: string,
  options: { mu?: Mu | undefined; key?: string | undefined } = {},
): void {
  checkOptions('exportMatrix', options, ['mu', 'key']);
  const { mu, key } = options;
  saveMatrix(path, matrixData(operator, mu), { key });
}
