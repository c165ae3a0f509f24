import type { ParameterSpace } from '@mor/functions';
import type { Mesh } from '@mor/mesh';
import {
  descendPgd,
  type DescendPgdOptions,
  type Device,
  NeuROM,
  type PgdOptions,
  type PgdProblem,
  type PgdResult,
  type Solid,
  type Stage,
  trainPgd,
} from '@mor/neurom';
import type { KeyPath } from '../input/toml.js';
import type { Level } from '../levels.js';
import type { RunLog } from '../run-log.js';
import { type Method, numbered, type Reduction } from './method.js';

/** The best error that gradients in float32 reach. */
export const FLOAT32_TOLERANCE = 1e-3;

/** How NN-PGD trains. */
export interface NnPgdTraining {
  readonly space: ParameterSpace;
  readonly parameterNodes: Record<string, number>;
  /** The problem as an energy, for gradient descent. */
  readonly solid: (mesh: Mesh) => Solid;
  /** The network that the first level starts from, and the key that names it. */
  readonly start: { readonly network: NeuROM; readonly key: KeyPath } | undefined;
  /** `false` takes `start` as it is. */
  readonly trains: boolean;
  readonly defaultTolerance: number;
  /** The stages of gradient descent. Without them, the modes are solved for directly. */
  readonly descent: { readonly stages: readonly Stage[]; readonly device: Device | undefined } | undefined;
  /** It moves nodes, and it ends a descent in float32. */
  readonly lbfgs: Stage;
  readonly movesMesh: boolean;
  readonly movesParameters: boolean;
  readonly refitSpaceModes: boolean;
  /** Whether each level drops the last mode of the one before. */
  readonly removeLastMode: boolean;
}

interface NnPgdReduction extends Reduction {
  readonly network: NeuROM;
}

/** NN-PGD (Daby-Seesaram, Škardová and Genet, 2025) on each mesh level, each starting from the one before. */
export function nnPgd(training: NnPgdTraining): Method<NnPgdReduction> {
  const { space, parameterNodes, start, refitSpaceModes } = training;
  return {
    reduce(level, { tolerance = training.defaultTolerance, maxModes, refineParameters }, { toml, log }, previous) {
      const mesh = level.mesh!;
      const network = training.trains
        ? new NeuROM(mesh, space, { components: mesh.dimension, parameterNodes })
        : start!.network;
      let results: PgdResult[] = [];
      if (training.trains) {
        if (previous) network.initFromPrevious(previous.network);
        else if (start) toml.at(start.key, () => network.initFromPrevious(start.network));
        if (previous && training.removeLastMode) network.removeLastMode();
        const options = { tolerance, maxModes, refineParameters, refitSpaceModes, onProgress: log.onProgress };
        results = train(network, level, training, options, log);
        const modes = `${network.modes} mode${network.modes === 1 ? '' : 's'}`;
        log.note(`Level ${level.index + 1} of ${level.count}: ${mesh.nodeCount} nodes, ${modes}.`);
      }
      const cure = !refineParameters
        ? 'Raise N_para_k, or drop refine_parameters = false.'
        : training.descent
          ? 'Name no optimizer and no device, so that the modes are solved for directly.'
          : `Raise n_modes_max (now ${maxModes}), or narrow the ranges.`;
      return Promise.resolve({
        method: 'pgd',
        network,
        problem: () => level.problem(network.mesh),
        toSurrogate: (data) => network.toSurrogate(data),
        history: numbered([...(previous?.history ?? []), ...results.flatMap(({ history }) => history)]),
        tolerance: { value: tolerance, cure },
        unstable: results.at(-1)?.unstable,
      });
    },
  };
}

function train(
  network: NeuROM,
  level: Level,
  { solid, descent, lbfgs, movesMesh, movesParameters }: NnPgdTraining,
  options: PgdOptions & { tolerance: number },
  log: RunLog,
): PgdResult[] {
  const solve = (): PgdResult => {
    const problem = level.problem(network.mesh) as PgdProblem;
    log.stage('train');
    return trainPgd(network, problem, options);
  };
  const descend = (changes: DescendPgdOptions): PgdResult => {
    log.stage('train');
    return descendPgd(network, solid(level.mesh!), { ...options, ...changes });
  };
  // A fault of the problem shows before any descent.
  level.problem();
  if (movesMesh) network.unfreezeMesh();
  if (movesParameters) network.unfreezeMeshPara();

  if (!descent) {
    if (!movesMesh && !movesParameters) return [solve()];
    return [solve(), descend({ stages: [lbfgs], maxModes: network.modes, refineParameters: false }), solve()];
  }
  const { stages, device } = descent;
  if (!device) return [descend({ stages })];
  const single = descend({ stages, device, tolerance: Math.max(options.tolerance, FLOAT32_TOLERANCE) });
  // TensorFlow.js has no float64, so the CPU adds the digits that the job asks for.
  return options.tolerance < FLOAT32_TOLERANCE ? [single, descend({ stages: [lbfgs] })] : [single];
}
