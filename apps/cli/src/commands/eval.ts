import { InputError } from '@mor/core';
import { writeFiles } from '@mor/core/node';
import type { EvaluationOptions } from '@mor/surrogate';
import { fieldsFile } from '@mor/surrogate/internal';
import { loadSurrogate } from '@mor/surrogate/node';
import { readSetting, withHint } from '../eval/setting.js';
import { solution } from '../eval/solution.js';
import { sweep } from '../eval/sweep.js';
import { printWarning } from '../terminal/reporter.js';

interface EvalOptions extends EvaluationOptions {
  readonly mu?: string[];
  readonly points?: string;
  readonly vtu?: string;
  readonly sweep?: string;
  readonly errors?: boolean;
}

export async function evaluate(file: string, options: EvalOptions): Promise<void> {
  const surrogate = loadSurrogate(file);
  const setting = readSetting(surrogate, options);
  if (options.sweep !== undefined) {
    if (options.points ?? options.vtu)
      throw new InputError('--sweep prints outputs, so it cannot go with --points or --vtu. Run them apart.');
    if (surrogate.outputNames.length === 0) {
      throw new InputError(
        'this model has no outputs to sweep. Add an [outputs] table to its job, or use --mu and --points.',
        { file },
      );
    }
    if (options.errors && !surrogate.data.accuracy)
      throw new InputError('this model holds no errors of its outputs. Run its job again, or drop --errors.', { file });
    return sweep(surrogate, options.sweep, setting, { errors: options.errors === true }).print();
  }
  if (options.errors)
    throw new InputError('--errors gives the errors of outputs, so it needs --sweep. Add that, or drop it.');
  const { mesh } = surrogate.data;
  if (!mesh && (options.points ?? options.vtu))
    throw new InputError('this model has no mesh, so --points and --vtu do not apply.', { file });
  const { mu, at } = setting;
  const table = withHint(() => solution(surrogate, options.points, setting));
  surrogate.warningsAt(mu, at).forEach(printWarning);
  if (mesh && options.vtu !== undefined)
    writeFiles({ [options.vtu]: fieldsFile(surrogate, mesh, mu, { ...at, onWarning: printWarning }) });
  return table.print();
}
