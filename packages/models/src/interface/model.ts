import { checkOptions, type Complex, ComputationError, InputError } from '@mor/core';
import { type Mu, Parameters } from '@mor/functions';
import type { Matrix } from '@mor/linalg';
import type { Operator } from '@mor/operators';
import type { VectorArray, VectorSpace } from '@mor/vectorarrays';
import type { Cache } from '../cache/memory.js';
import { cacheKey, type Evaluation, evaluationOf, type SolveOptions } from './evaluation.js';
import { checkMaps, isFinite } from './operands.js';
import { entriesOf, OutputDMuResult } from './output-derivatives.js';
import type {
  ComputeOptions,
  ComputeResult,
  ErrorEstimator,
  ModelOptions,
  ModelTraits,
  Products,
  Quantity,
  VisualizeOptions,
  Visualizer,
} from './types.js';

const SOLVE_OPTIONS = ['input', 'initialGuess', 'onProgress'] satisfies (keyof SolveOptions)[];
const COMPUTE_OPTIONS = [
  'solution',
  'output',
  'solutionDMu',
  'outputDMu',
  'errorEstimate',
  'outputErrorEstimate',
  'data',
  ...SOLVE_OPTIONS,
] satisfies (keyof ComputeOptions)[];

/**
 * An immutable problem that has a solution for each choice of parameter values.
 * A value that is missing, unknown, of the wrong size or not finite is an error.
 *
 * A subclass gives `computeSolution` and `with`.
 */
export abstract class Model<P extends Products = Products> {
  readonly solutionSpace: VectorSpace;
  readonly parameters: Parameters;
  readonly linear: boolean;
  readonly products: P;
  readonly outputFunctional: Operator | undefined;
  /** The number of outputs. */
  readonly dimOutput: number;
  /** The times of the vectors of a solution. Undefined for a stationary model. */
  readonly times: Float64Array | undefined;
  readonly errorEstimator: ErrorEstimator | undefined;
  readonly visualizer: Visualizer | undefined;
  readonly cache: Cache | undefined;
  readonly name: string;
  #cacheId: string | undefined;

  constructor(traits: ModelTraits<P>) {
    const { solutionSpace, outputFunctional, products } = traits;
    if (outputFunctional) checkMaps(outputFunctional, 'The output functional', solutionSpace, outputFunctional.range);
    for (const [name, product] of Object.entries(products ?? {})) {
      checkMaps(product, `The product "${name}"`, solutionSpace, solutionSpace);
    }
    this.solutionSpace = solutionSpace;
    this.parameters = new Parameters(traits.parameters);
    this.linear = traits.linear;
    this.products = { ...products } as P;
    this.outputFunctional = outputFunctional;
    this.dimOutput = traits.dimOutput ?? outputFunctional?.range.dim ?? 0;
    this.times = traits.times;
    this.errorEstimator = traits.errorEstimator;
    this.visualizer = traits.visualizer;
    this.cache = traits.cache;
    this.#cacheId = traits.cacheId;
    this.name = traits.name ?? new.target.name;
  }

  /** The same model with some of its parts replaced. */
  abstract with(changes: ModelOptions<P>): Model<P>;

  /** The solution, which must be a new array. */
  protected abstract computeSolution(evaluation: Evaluation): VectorArray;

  /** The number of unknowns. */
  get order(): number {
    return this.solutionSpace.dim;
  }

  /** The size of the parameter named `input`, or 0 if there is none. */
  get dimInput(): number {
    return this.parameters.has('input') ? this.parameters.sizes.input : 0;
  }

  /** The solution: one vector, or one for each of `times`. */
  solve(mu: Mu = {}, options: SolveOptions = {}): VectorArray {
    return this.#solution(this.#evaluation(mu, options));
  }

  /** The outputs, in shape (times, dimOutput). */
  output(mu: Mu = {}, options: SolveOptions = {}): Matrix {
    const evaluation = this.#evaluation(mu, options);
    return this.#realOutput(evaluation, () => this.#solution(evaluation));
  }

  /** Both parts of `output`. */
  outputComplex(mu: Mu = {}, options: SolveOptions = {}): Complex<Matrix> {
    const evaluation = this.#evaluation(mu, options);
    return this.#output(evaluation, () => this.#solution(evaluation)).toNdarrayComplex();
  }

  /** The derivative of the solution by one entry of a parameter. */
  solveDMu(name: string, index: number, mu: Mu = {}, options: SolveOptions = {}): VectorArray {
    this.parameters.checkEntry(name, index);
    const evaluation = this.#evaluation(mu, options);
    return this.computeSolutionDMu(name, index, evaluation, () => this.#solution(evaluation));
  }

  /** The derivatives of the outputs by all parameters. */
  outputDMu(mu: Mu = {}, options: SolveOptions = {}): OutputDMuResult {
    const evaluation = this.#evaluation(mu, options);
    return this.#outputDMu(evaluation, this.#solution(evaluation));
  }

  /** The estimator's figure for the error of the solution, at each time. It is a bound if the estimator is `certified`. */
  estimateError(mu: Mu = {}, options: SolveOptions = {}): Float64Array {
    const evaluation = this.#evaluation(mu, options);
    return this.#estimator().estimateError(this.#solution(evaluation), evaluation.mu, this, evaluation.muAt);
  }

  /** The estimator's figure for the error of the outputs, in shape (times, dimOutput). */
  estimateOutputError(mu: Mu = {}, options: SolveOptions = {}): Matrix {
    const evaluation = this.#evaluation(mu, options);
    return this.#outputError(evaluation, () => this.#solution(evaluation));
  }

  /** Several quantities from one solve. Returns those that are asked for, and all that `data` holds. */
  compute(mu: Mu = {}, options: ComputeOptions = {}): ComputeResult {
    checkOptions('compute', options, COMPUTE_OPTIONS);
    const evaluation = evaluationOf(this.parameters, mu, options);
    const result: ComputeResult = { ...options.data };
    let known = result.solution;
    const solution = (): VectorArray => (known ??= this.#solution(evaluation));
    if (options.solution) result.solution = solution();
    if (options.output) result.output ??= this.#realOutput(evaluation, solution);
    if (options.errorEstimate) {
      result.errorEstimate ??= this.#estimator().estimateError(solution(), evaluation.mu, this, evaluation.muAt);
    }
    if (options.outputErrorEstimate) result.outputErrorEstimate ??= this.#outputError(evaluation, solution);
    if (options.outputDMu) result.outputDMu ??= this.#outputDMu(evaluation, solution());
    if (options.solutionDMu) {
      const derivatives = new Map(Object.entries(result.solutionDMu ?? {}).map(([name, list]) => [name, list.slice()]));
      for (const [name, index] of options.solutionDMu === true ? entriesOf(this.parameters) : options.solutionDMu) {
        this.parameters.checkEntry(name, index);
        const list = derivatives.get(name) ?? [];
        list[index] ??= this.computeSolutionDMu(name, index, evaluation, solution);
        derivatives.set(name, list);
      }
      result.solutionDMu = Object.fromEntries(derivatives);
    }
    return result;
  }

  /** What `compute` can return for this model. */
  computableQuantities(): Quantity[] {
    const quantities: Quantity[] = ['solution'];
    if (this.dimOutput > 0) quantities.push('output');
    if (this.differentiable) quantities.push('solutionDMu');
    if (this.differentiable && this.outputFunctional) quantities.push('outputDMu');
    if (this.errorEstimator) quantities.push('errorEstimate');
    if (this.errorEstimator?.estimateOutputError) quantities.push('outputErrorEstimate');
    return quantities;
  }

  /** Hands vectors of the solution space to the visualizer: one array, or a list of arrays to show side by side. */
  visualize(U: VectorArray | readonly VectorArray[], options: VisualizeOptions = {}): void {
    if (!this.visualizer) throw new InputError(`${this.name} has no visualizer. Add one by with({ visualizer }).`);
    const arrays = [U].flat();
    if (arrays.length === 0) throw new InputError('The list of arrays to visualize is empty.');
    for (const array of arrays) this.solutionSpace.check(array, 'The array to visualize');
    const times = options.times ?? (arrays[0].length === this.times?.length ? this.times : undefined);
    if (!Array.isArray(U)) return this.visualizer.visualize(arrays[0], { ...options, times });
    if (this.visualizer.visualizeAll) return this.visualizer.visualizeAll(arrays, { ...options, times });
    throw new InputError(`The visualizer of ${this.name} shows one array at a time. Call visualize for each.`);
  }

  /** The name, the size and the parameters, for logs. */
  toString(): string {
    const times = this.times ? `, ${this.times.length} times` : '';
    return `${this.name} (${this.order} unknowns${times}, ${this.dimOutput} outputs, parameters ${this.parameters.toString()})`;
  }

  /** Whether `computeSolutionDMu` is given. */
  protected get differentiable(): boolean {
    return false;
  }

  /** The outputs, as one vector for each time. */
  protected computeOutput(evaluation: Evaluation, solution: () => VectorArray): VectorArray {
    const functional = this.#functional();
    return this.#atEachTime(evaluation, (mu, pick) => functional.apply(pick(solution()), mu));
  }

  /** The derivative of the solution by an entry that exists. */
  protected computeSolutionDMu(
    name: string,
    _index: number,
    _evaluation: Evaluation,
    _solution: () => VectorArray,
  ): VectorArray {
    throw new InputError(`${this.name} cannot differentiate its solution by "${name}".`);
  }

  /** For each entry of each parameter, the derivative of the outputs. By default from those of the solution. */
  protected computeOutputDMu(evaluation: Evaluation, U: VectorArray, functional: Operator): VectorArray[] {
    return entriesOf(this.parameters).map(([name, index]) => {
      const dU = this.computeSolutionDMu(name, index, evaluation, () => U);
      const direct = functional.dMu(name, index);
      return this.#atEachTime(evaluation, (mu, pick) => {
        const slope = functional.linear ? functional : functional.jacobian(pick(U), mu);
        return slope.apply(pick(dU), mu).axpy(1, direct.apply(pick(U), mu));
      });
    });
  }

  /** Joins what `part` makes of each time. A linear functional that is the same at all times takes them all at once. */
  #atEachTime(
    { mu, muAt }: Evaluation,
    part: (mu: Mu, pick: (U: VectorArray) => VectorArray) => VectorArray,
  ): VectorArray {
    const { linear, parameters, range } = this.#functional();
    if (!this.times || (linear && !parameters.has('t') && !parameters.has('input'))) return part(mu, (U) => U);
    const parts = range.empty({ reserve: this.times.length });
    this.times.forEach((t, k) => parts.append(part(muAt(t), (U) => U.at(k))));
    return parts;
  }

  #evaluation(mu: Mu, options: SolveOptions): Evaluation {
    checkOptions('A solve', options, SOLVE_OPTIONS);
    return evaluationOf(this.parameters, mu, options);
  }

  #solution(evaluation: Evaluation): VectorArray {
    const request = this.cache && cacheKey(this.parameters, evaluation);
    if (!this.cache || request === undefined) return this.computeSolution(evaluation);
    this.#cacheId ??= crypto.getRandomValues(new Uint32Array(4)).join('-');
    const key = JSON.stringify([this.#cacheId, this.order, this.times?.length, request]);
    const known = this.cache.get(key, this.solutionSpace);
    if (known) return known;
    const solution = this.computeSolution(evaluation);
    this.cache.set(key, solution);
    return solution;
  }

  #output(evaluation: Evaluation, solution: () => VectorArray): VectorArray {
    let known: VectorArray | undefined;
    const outputs = this.computeOutput(evaluation, () => (known ??= solution()));
    if (isFinite(outputs)) return outputs;
    throw new ComputationError(`The output of ${this.name} is not finite. Check the output functional.`);
  }

  #realOutput(evaluation: Evaluation, solution: () => VectorArray): Matrix {
    const outputs = this.#output(evaluation, solution);
    if (outputs.isComplex && outputs.imag().supNorm().some(Boolean)) {
      throw new InputError(`The output of ${this.name} is complex. Call outputComplex, which returns both parts.`);
    }
    return outputs.toNdarray();
  }

  #outputDMu(evaluation: Evaluation, U: VectorArray): OutputDMuResult {
    const derivatives = this.computeOutputDMu(evaluation, U, this.#functional()).map((part) => part.toNdarray());
    return new OutputDMuResult(this.parameters, derivatives, [U.length, this.dimOutput]);
  }

  #outputError({ mu, muAt }: Evaluation, solution: () => VectorArray): Matrix {
    const estimator = this.#estimator();
    if (estimator.estimateOutputError) return estimator.estimateOutputError(solution(), mu, this, muAt);
    throw new InputError(`The error estimator of ${this.name} cannot estimate the error of outputs.`);
  }

  #functional(): Operator {
    if (this.outputFunctional) return this.outputFunctional;
    throw new InputError(`${this.name} has no output functional. Add one by with({ outputFunctional }).`);
  }

  #estimator(): ErrorEstimator {
    if (this.errorEstimator) return this.errorEstimator;
    throw new InputError(`${this.name} has no error estimator. Add one by with({ errorEstimator }).`);
  }
}
