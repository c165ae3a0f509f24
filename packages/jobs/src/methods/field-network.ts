import type { Mesh } from '@mor/mesh';
import {
  cellFields,
  type Device,
  type FieldEpoch,
  MeshNN,
  type Solid,
  type Splitting,
  type Stage,
  trainField,
  trainTwoFields,
  trainWeakForm,
  type TwoFieldOptions,
} from '@mor/neurom';
import type { KeyPath } from '../input/toml.js';
import type { RunLog } from '../run-log.js';
import { type Method, numbered, type Reduction } from './method.js';

/** Gradient training that ends further than this from the direct solve was cut short. */
const DEFAULT_TOLERANCE = 1e-3;

/** What is minimised, and how. */
export type FieldLoss =
  | { readonly form: 'two-field'; readonly options: TwoFieldOptions }
  | { readonly form: 'weak'; readonly stages: readonly Stage[] }
  | {
      readonly form: 'energy';
      /** With none, Newton's method runs within the limits of `lbfgs`. */
      readonly stages: readonly Stage[];
      readonly lbfgs: Stage;
      /** For meshes of 3-node triangles. */
      readonly splitting: Splitting | undefined;
      readonly device: Device | undefined;
      /** Whether the CPU adds the digits that a device in float32 lacks. */
      readonly endsInFloat64: boolean;
    };

/** How one field is trained. */
export interface FieldTraining {
  readonly solid: (mesh: Mesh) => Solid;
  readonly loss: FieldLoss;
  readonly movesMesh: boolean;
  /** The field that the first level starts from, and the key that names it. */
  readonly start: { readonly network: MeshNN; readonly key: KeyPath } | undefined;
  /** The levels end once the largest strain changes by less than this share. */
  readonly strainThreshold: number;
  readonly onEpoch: (network: MeshNN, epoch: FieldEpoch) => void;
}

/** A trained field. */
export interface FieldReduction extends Reduction {
  readonly field: MeshNN;
  /** For the two-field form. */
  readonly derivative: MeshNN | undefined;
  /** For a bar, its nodes at the start and after each epoch. */
  readonly paths: readonly Float64Array[];
  readonly largestStrain: number;
}

/** A finite element network (Škardová, Daby-Seesaram and Genet, 2024) on each mesh level, each starting from the one before. */
export function fieldNetwork(training: FieldTraining): Method<FieldReduction> {
  const { loss, start } = training;
  return {
    reduce(level, goal, { toml, log }, previous) {
      const mesh = level.mesh!;
      const solid = training.solid(mesh);
      log.stage('train');
      const field = new MeshNN(mesh);
      if (previous) field.initFromPrevious(previous.field);
      else if (start) toml.at(start.key, () => field.initFromPrevious(start.network));
      if (training.movesMesh) field.unfreezeMesh();
      const paths = [mesh.nodes];
      const { history, derivative } = train(field, solid, loss, log, (epoch) => {
        training.onEpoch(field, epoch);
        if (mesh.dimension === 1) paths.push(field.mesh.nodes);
      });
      if (paths.at(-1) !== field.mesh.nodes) paths.push(field.mesh.nodes);
      log.note(
        `${level.count > 1 ? `Level ${level.index + 1} of ${level.count}: ` : ''}${progressOf(mesh, field, history)}`,
      );

      const isLast = level.index + 1 === level.count;
      const largestStrain = isLast ? NaN : cellFields(field, solid).strain.reduce((a, b) => Math.max(a, b));
      const before = previous?.largestStrain ?? NaN;
      const settled = Math.abs(largestStrain - before) < training.strainThreshold * Math.abs(before);
      if (settled) log.note('The largest strain changed by less than d_eps_max_threshold, so the levels end here.');

      const method =
        loss.form === 'energy'
          ? loss.stages.map(({ optimizer }) => optimizer).join(' + ') || 'newton'
          : `${loss.form} form`;
      // Collocation and the trapezoidal rule have another solution than the direct solve, however well they converge.
      const isGalerkin = loss.form !== 'two-field' && solid.integration !== 'trapezoidal';
      const tolerance = goal.tolerance ?? (isGalerkin ? DEFAULT_TOLERANCE : undefined);
      return Promise.resolve({
        method,
        field,
        derivative,
        paths,
        largestStrain,
        settled,
        problem: () => level.problem(field.mesh),
        toSurrogate: (data) => field.toSurrogate(data),
        history: numbered([...(previous?.history ?? []), ...history.map((value) => ({ loss: value }))]),
        tolerance:
          tolerance === undefined ? undefined : { value: tolerance, cure: 'Allow more epochs, or name no optimizer.' },
        isFullSolve: method === 'newton' && isGalerkin,
      });
    },
  };
}

function progressOf(start: Mesh, { mesh, frozen }: MeshNN, history: readonly number[]): string {
  const loss = history.length > 0 ? `, loss ${history.at(-1)!.toPrecision(10)}` : '';
  const stayed = !frozen.mesh && mesh.nodes.every((x, i) => x === start.nodes[i]);
  return `${mesh.nodeCount} nodes${loss}.${stayed ? ' No node moved: only inner vertices can.' : ''}`;
}

function train(
  field: MeshNN,
  solid: Solid,
  loss: FieldLoss,
  log: RunLog,
  onEpoch: (epoch: FieldEpoch) => void,
): { history: readonly number[]; derivative?: MeshNN } {
  if (loss.form === 'two-field') return trainTwoFields(field, solid, loss.options);
  if (loss.form === 'weak') {
    if (!field.frozen.mesh) log.note('Not used: FrozenMesh. The weak form reaches zero without moving a node.');
    return trainWeakForm(field.freezeMesh(), solid, { stages: loss.stages });
  }
  const { stages, lbfgs, device } = loss;
  const listeners = { onEpoch, onProgress: log.onProgress };
  const { history } = trainField(field, solid, {
    ...listeners,
    stages: stages.length > 0 ? stages : [{ ...lbfgs, optimizer: 'newton' }],
    splitting: field.mesh.blocks.every(({ type }) => type === 'tri3') ? loss.splitting : undefined,
    device,
  });
  if (!device || !loss.endsInFloat64) return { history };
  return { history: [...history, ...trainField(field.freezeMesh(), solid, { ...listeners, stages: [lbfgs] }).history] };
}
