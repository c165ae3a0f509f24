import { checkOptions, InputError } from '@mor/core';
import { type DataFunction, Parameters, ParameterSpace, type Ranges } from '@mor/functions';
import { type ProblemData, SCALAR, toFunction, vectorShapes } from './data.js';
import type { Domain } from './domain.js';

/** One range for all parameters, one for each by name, or a whole space (which may have logarithmic scales). */
export type ParameterRanges = Ranges | ParameterSpace;

/** The integral of `weight` times u over the domain (`'l2'`) or over its whole boundary (`'l2_boundary'`). */
export interface ProblemOutput<Weight = DataFunction> {
  readonly kind: 'l2' | 'l2_boundary';
  readonly weight: Weight;
}

/** The terms of a {@link StationaryProblem}. Those that are left out are zero. */
export interface StationaryProblemOptions {
  readonly domain: Domain;
  /** D(x): a scalar or a matrix. */
  readonly diffusion?: ProblemData | undefined;
  /** The velocity b(x). */
  readonly advection?: ProblemData | undefined;
  /** The flux F(u): a vector-valued function of the one variable u. */
  readonly nonlinearAdvection?: DataFunction | undefined;
  /** F′(u). An `ExpressionFunction` gives its own. */
  readonly nonlinearAdvectionDerivative?: ProblemData | undefined;
  /** c(x). */
  readonly reaction?: ProblemData | undefined;
  /** r(u): a function of the one variable u. */
  readonly nonlinearReaction?: DataFunction | undefined;
  /** r′(u). An `ExpressionFunction` gives its own. */
  readonly nonlinearReactionDerivative?: ProblemData | undefined;
  /** The source f(x). */
  readonly rhs?: ProblemData | undefined;
  /** The value of u on Dirichlet sides. */
  readonly dirichletData?: ProblemData | undefined;
  /** The outward flux on Neumann sides. */
  readonly neumannData?: ProblemData | undefined;
  /** [c, g]: the outward flux on Robin sides is c (u - g). */
  readonly robinData?: readonly [ProblemData, ProblemData] | undefined;
  readonly outputs?: readonly ProblemOutput<ProblemData>[] | undefined;
  readonly parameterRanges?: ParameterRanges | undefined;
  readonly name?: string | undefined;
}

const TERMS = [
  'diffusion',
  'advection',
  'nonlinearAdvection',
  'nonlinearAdvectionDerivative',
  'reaction',
  'nonlinearReaction',
  'nonlinearReactionDerivative',
  'rhs',
  'dirichletData',
  'neumannData',
] as const;
const OPTIONS = ['domain', ...TERMS, 'robinData', 'outputs', 'parameterRanges', 'name'] as const;

/** -div(D grad u) + div(b u) + div F(u) + c u + r(u) = f on a domain. Every term may depend on parameters. */
export class StationaryProblem {
  readonly domain: Domain;
  readonly diffusion: DataFunction | undefined;
  readonly advection: DataFunction | undefined;
  readonly nonlinearAdvection: DataFunction | undefined;
  readonly nonlinearAdvectionDerivative: DataFunction | undefined;
  readonly reaction: DataFunction | undefined;
  readonly nonlinearReaction: DataFunction | undefined;
  readonly nonlinearReactionDerivative: DataFunction | undefined;
  readonly rhs: DataFunction | undefined;
  readonly dirichletData: DataFunction | undefined;
  readonly neumannData: DataFunction | undefined;
  readonly robinData: readonly [DataFunction, DataFunction] | undefined;
  readonly outputs: readonly ProblemOutput[];
  readonly parameterRanges: ParameterRanges | undefined;
  readonly name: string | undefined;
  /** All that the terms depend on, the time `t` included. */
  readonly parameters: Parameters;

  constructor(options: StationaryProblemOptions) {
    checkOptions('StationaryProblem', options, OPTIONS);
    if (typeof options.domain?.discretize !== 'function') {
      throw new InputError('A problem needs a domain, such as new RectDomain(), or new MeshDomain(mesh) for a mesh.');
    }
    const d = options.domain.dimension;
    const term = (name: (typeof TERMS)[number], dimDomain = d, shapes = SCALAR): DataFunction | undefined =>
      options[name] === undefined ? undefined : toFunction(name, options[name], dimDomain, shapes);

    this.domain = options.domain;
    this.diffusion = term('diffusion', d, [[], [d, d]]);
    this.advection = term('advection', d, vectorShapes(d));
    this.nonlinearAdvection = term('nonlinearAdvection', 1, vectorShapes(d));
    this.nonlinearAdvectionDerivative = term('nonlinearAdvectionDerivative', 1, vectorShapes(d));
    this.reaction = term('reaction');
    this.nonlinearReaction = term('nonlinearReaction', 1, [[], [1]]);
    this.nonlinearReactionDerivative = term('nonlinearReactionDerivative', 1, [[], [1]]);
    this.rhs = term('rhs');
    this.dirichletData = term('dirichletData');
    this.neumannData = term('neumannData');
    this.robinData = options.robinData === undefined ? undefined : robinFunctions(options.robinData, d);
    this.outputs = Object.freeze((options.outputs ?? []).map((output, i) => outputFunction(output, i, d)));
    this.parameterRanges = options.parameterRanges;
    this.name = options.name;

    for (const name of ['nonlinearAdvection', 'nonlinearReaction'] as const) {
      if (this[`${name}Derivative`] && !this[name]) throw new InputError(`${name}Derivative is given without ${name}.`);
    }
    const functions = [
      ...TERMS.map((name) => this[name]),
      ...(this.robinData ?? []),
      ...this.outputs.map((o) => o.weight),
    ];
    this.parameters = Parameters.merge(...functions.flatMap((f) => (f ? [f.parameters] : [])));
    Object.freeze(this);
  }

  /** The parameters with their ranges. It is an error to ask for it if the problem has parameters but no ranges. */
  get parameterSpace(): ParameterSpace {
    return spaceOf(this.parameters, this.parameterRanges);
  }

  /** A copy with some options replaced. A new flux or reaction drops the derivative of the old one. */
  with(changes: Partial<StationaryProblemOptions>): StationaryProblem {
    const kept: Partial<StationaryProblemOptions> = Object.fromEntries(OPTIONS.map((name) => [name, this[name]]));
    return new StationaryProblem({
      domain: this.domain,
      ...kept,
      ...('nonlinearAdvection' in changes && { nonlinearAdvectionDerivative: undefined }),
      ...('nonlinearReaction' in changes && { nonlinearReactionDerivative: undefined }),
      ...changes,
    });
  }
}

/** Joins parameters and their ranges. */
export function spaceOf(parameters: Parameters, ranges: ParameterRanges | undefined): ParameterSpace {
  if (ranges instanceof ParameterSpace) {
    const wrong = parameters.names.find((name) => ranges.parameters.sizes[name] !== parameters.sizes[name]);
    if (wrong === undefined) return ranges;
    throw new InputError(`parameterRanges lacks the parameter "${wrong}" of size ${parameters.sizes[wrong]}. Add it.`);
  }
  if (ranges === undefined && parameters.dimension > 0) {
    throw new InputError(
      `The problem has no ranges for its parameters (${parameters.names.join(', ')}). ` +
        `Add them, as in parameterRanges: { ${parameters.names[0]}: [0.1, 1] }.`,
    );
  }
  return new ParameterSpace(parameters, ranges ?? {});
}

function robinFunctions(data: readonly [ProblemData, ProblemData], d: number): readonly [DataFunction, DataFunction] {
  if (data.length !== 2) throw new InputError('robinData must be a pair [c, g], for the outward flux c (u - g).');
  return Object.freeze([
    toFunction('robinData[0]', data[0], d, SCALAR),
    toFunction('robinData[1]', data[1], d, SCALAR),
  ]);
}

function outputFunction({ kind, weight }: ProblemOutput<ProblemData>, index: number, d: number): ProblemOutput {
  if (kind !== 'l2' && kind !== 'l2_boundary') {
    throw new InputError(`outputs[${index}] must be { kind, weight } with kind "l2" or "l2_boundary".`);
  }
  return Object.freeze({ kind, weight: toFunction(`outputs[${index}].weight`, weight, d, SCALAR) });
}
