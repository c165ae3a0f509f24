import type { Discretization, DiscretizationOptions } from '@mor/discretizers';
import type { Mesh } from '@mor/mesh';
import type { InstationaryModel, StationaryModel } from '@mor/models';
import type { Surrogate, SurrogateParameter } from '@mor/surrogate';
import type { MeshOptions } from './host.js';
import type { KeyPath, TomlFile } from './input/toml.js';
import type { MethodName } from './methods/kinds.js';
import type { Goal, Method, Reduction } from './methods/method.js';
import type { OutputEntry } from './outputs/kinds.js';
import type { ReducedTemperature } from './physics/reduced-temperature.js';
import type { Chart, PageContent, PageView } from './result/page-content.js';

/** What a job asks for, whatever its format. `R` is what its method leaves for its `report`. */
export interface Study<R extends Reduction = Reduction> {
  /** The job, for errors that point at its keys. */
  readonly toml: TomlFile;
  readonly title?: string | undefined;
  readonly body: MeshedBody | MatricesOnDisk;
  /** A method that the format has set up, one by its name, or else the best for the problem. */
  readonly method: Method<R> | MethodName | undefined;
  readonly goal: Goal;
  /** Whether the errors of the mesh and of the time steps are estimated. */
  readonly estimate: boolean;
  /** A large deformation under the linear law draws only a note. NeuROM's own jobs have one, to be seen unmagnified. */
  readonly exaggerates?: boolean | undefined;
  /** If the time steps are to be chosen: the largest relative error that they may cause, and the fewest there may be. */
  readonly time?: { readonly tolerance: number; readonly steps: number | undefined } | undefined;
  /** How far the mesh is refined, if it is. */
  readonly refinement?: MeshTolerance | undefined;
  /** Where parameters change the geometry. The body is then meshed and discretized only with those fixed. */
  readonly shape?: Shape | undefined;
  readonly outputs: Readonly<Record<string, OutputEntry>>;
  readonly view: PageView;
  /** The results that only this format has. */
  report?(surrogate: Surrogate, reduction: R): Report;
}

/** Numbers by their names. */
export type Values = Readonly<Record<string, number>>;

/** How the geometry depends on the parameters. */
export interface Shape {
  /** Those that change it. */
  readonly parameters: readonly SurrogateParameter[];
  /** The variables of the geometry. */
  variablesAt(values: Values): Values;
  /** The study with constants in place of some parameters, all those of the shape among them. */
  fixedAt(values: Values): Study;
}

/** The share of each quantity that the error of the mesh may reach, and the size at which refining gives up. */
export interface MeshTolerance {
  readonly tolerance: number;
  readonly maxUnknowns: number;
}

/** A physics on one mesh or, from coarse to fine, on several. */
export interface MeshedBody {
  readonly parameters: readonly SurrogateParameter[];
  /** The levels from `first` up to but not including `count` are run. */
  readonly levels: { readonly first: number; readonly count: number };
  mesh(level: number): Promise<MeshRequest | Mesh>;
  /** Warnings of the job's groups that the cells of a mesh do not match. */
  misfits?(mesh: Mesh): string[];
  discretize(mesh: Mesh, options?: DiscretizationOptions): Discretized;
}

/** A model that an `.ini` file describes whole, its parameters included. */
export interface MatricesOnDisk {
  readonly file: string;
  readonly key: KeyPath;
}

/** A file to read or to mesh. */
export interface MeshRequest extends Omit<MeshOptions, 'onWarning'> {
  readonly file: string;
  /** Checks the mesh against the job, and cuts out the part that the job is about. */
  readonly select?: ((mesh: Mesh) => Mesh) | undefined;
}

/** A `Discretization` whose exact model may be no more than a solver. */
export interface Discretized extends Omit<Discretization<StationaryModel | InstationaryModel>, 'exactModel'> {
  readonly exactModel?: Pick<StationaryModel | InstationaryModel, 'solve'> | undefined;
  /** In thermoelasticity, the half that gives the other its data. */
  readonly temperature?: ReducedTemperature | undefined;
}

/** Files by their path. */
export type Files = Record<string, string | Uint8Array>;

/** What a format adds to the results. See `StudyResult`. */
export interface Report extends Pick<PageContent, 'reference'> {
  /** More entries of the summary. */
  readonly details?: Readonly<Record<string, unknown>> | undefined;
  readonly charts?: Readonly<Record<string, Chart>> | undefined;
  readonly projectFiles?: Files | undefined;
}
