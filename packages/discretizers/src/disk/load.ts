import { checkOptions, InputError } from '@mor/core';
import { readText } from '@mor/core/node';
import { Parameters, ParameterSpace } from '@mor/functions';
import { ImplicitEulerTimeStepper, InstationaryModel, StationaryModel, type TimeStepper } from '@mor/models';
import { LincombOperator, type Operator, VectorOperator } from '@mor/operators';
import type { VectorArray } from '@mor/vectorarrays';
import { dirname, parse } from 'node:path';
import { ModelDescription, type Term } from './description.js';
import { MatrixFiles } from './matrices.js';

/** A model, and the ranges that its file gives to the parameters. */
export interface DiskModel<M> {
  readonly model: M;
  readonly parameterSpace: ParameterSpace;
}

/** Values that replace those in the file, which may then leave them out. */
export interface InstationaryDiskOptions {
  /** The end time. */
  readonly T?: number | undefined;
  /** The number of implicit Euler steps. */
  readonly steps?: number | undefined;
  /** The initial state: one vector. */
  readonly u0?: VectorArray | undefined;
  /** Takes the place of implicit Euler and of `steps`. */
  readonly timeStepper?: TimeStepper | undefined;
}

/**
 * Loads Σ l(μ) L u = Σ f(μ) F from an `.ini` file with the sections `[system-matrices]`, `[rhs-vectors]` and,
 * if there are any, `[parameter]` and `[products]`.
 */
export function discretizeStationaryFromDisk(path: string): DiskModel<StationaryModel> {
  return stationary(describe(path));
}

/** Loads M u′ + Σ l(μ) L u = Σ f(μ) F from an `.ini` file that also has `[mass-matrix]`, `[initial-solution]` and `[time]`. */
export function discretizeInstationaryFromDisk(
  path: string,
  options: InstationaryDiskOptions = {},
): DiskModel<InstationaryModel> {
  checkOptions('discretizeInstationaryFromDisk', options, ['T', 'steps', 'u0', 'timeStepper']);
  if (options.timeStepper && options.steps !== undefined) {
    throw new InputError('A timeStepper has its own number of steps. Leave out steps.');
  }
  return instationary(describe(path), options);
}

/** Loads either kind of `.ini` file. It is instationary if it has `[mass-matrix]`, `[initial-solution]` or `[time]`. */
export function loadModel(path: string): DiskModel<StationaryModel | InstationaryModel> {
  const description = describe(path);
  return description.isInstationary ? instationary(description, {}) : stationary(description);
}

function describe(path: string): ModelDescription {
  return new ModelDescription(readText(path), path);
}

function stationary(description: ModelDescription): DiskModel<StationaryModel> {
  const { operator, rhs, common, parameterSpace } = loadEquation(description, false);
  return { model: new StationaryModel(operator, rhs, common), parameterSpace };
}

function instationary(description: ModelDescription, options: InstationaryDiskOptions): DiskModel<InstationaryModel> {
  const massFile = description.single('mass-matrix');
  const T = options.T ?? description.time('T');
  const timeStepper = options.timeStepper ?? new ImplicitEulerTimeStepper(options.steps ?? description.time('steps'));
  const { operator, rhs, common, parameterSpace, files } = loadEquation(description, true);
  const mass = files.square(massFile);
  const initialData = options.u0 ?? files.vector(description.single('initial-solution'));
  return {
    model: new InstationaryModel(operator, rhs, { ...common, T, initialData, mass, timeStepper }),
    parameterSpace,
  };
}

interface Equation {
  readonly operator: Operator;
  readonly rhs: Operator;
  readonly common: { products: Record<string, Operator>; parameters: Parameters; name: string };
  readonly parameterSpace: ParameterSpace;
  readonly files: MatrixFiles;
}

function loadEquation(description: ModelDescription, withTime: boolean): Equation {
  // Typing mistakes are reported before any large file is read.
  const matrices = description.terms('system-matrices', withTime);
  const vectors = description.terms('rhs-vectors', withTime);
  const productFiles = [...description.products()];

  const { file, ranges } = description;
  const files = new MatrixFiles(dirname(file), matrices[0]);
  const combine = (terms: Term[], load: (term: Term) => Operator, name: string): Operator =>
    new LincombOperator(
      terms.map(load),
      terms.map((term) => term.coefficient),
      { name },
    );
  const operator = combine(matrices, (term) => files.square(term), `the system of ${file}`);
  const rhs = combine(vectors, (term) => new VectorOperator(files.vector(term)), `the right-hand side of ${file}`);
  const products = Object.fromEntries(productFiles.map(([name, reference]) => [name, files.square(reference)]));
  const parameters = new Parameters(Object.fromEntries([...ranges.keys()].map((name) => [name, 1])));
  const parameterSpace = new ParameterSpace(parameters, Object.fromEntries(ranges));
  return { operator, rhs, common: { products, parameters, name: parse(file).name }, parameterSpace, files };
}
