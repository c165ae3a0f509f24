import { checkOptions, ComputationError, InputError, type ProgressOption } from '@mor/core';
import { CellHistory, type Splitting } from '../adapt/splitting.js';
import type { Device } from '../energy/integrator.js';
import { discretizeSolid, isTrapezoidal, type Solid } from '../energy/solid.js';
import type { MeshNN } from '../network/mesh-nn.js';
import { type DescentOptions, displacementMesh, EnergyDescent, type LinearTwin, linearTwin } from './energy-descent.js';
import { type Descent, epochLimit, runStage, type Stage } from './stages.js';

/** A stage for a field. `'newton'` solves for the values, and where nodes may move, goes on as `'lbfgs'`. */
export interface FieldStage extends Omit<Stage, 'optimizer'> {
  readonly optimizer: Stage['optimizer'] | 'newton';
}

/** The state of a field after an epoch. The network holds its mesh and values. */
export interface FieldEpoch {
  readonly optimizer: FieldStage['optimizer'];
  readonly loss: number;
  /** For each cell, one more than the number of times it was split. */
  readonly generations: Float64Array;
  /** The measure of each cell when training began, or when it was made. */
  readonly initialMeasures: Float64Array;
}

export interface FieldOptions extends ProgressOption {
  /** Default: one stage of `'newton'`. */
  readonly stages?: readonly FieldStage[] | undefined;
  /** Turns h-adaptivity on. */
  readonly splitting?: Splitting | undefined;
  /** Where Adam and L-BFGS get their gradients. Default: here, in float64. */
  readonly device?: Device | undefined;
  readonly onEpoch?: ((epoch: FieldEpoch) => void) | undefined;
}

/** Converges the values on a mesh that stays, so it ends by the residual. */
const SETTLE = { optimizer: 'lbfgs', threshold: 0, epochs: 50 } as const;

/** Trains a displacement in place, by minimising the potential energy over its unfrozen weights. Returns the loss of each epoch. */
export function trainField(network: MeshNN, solid: Solid, options: FieldOptions = {}): { history: number[] } {
  checkOptions('trainField', options, ['stages', 'splitting', 'device', 'onEpoch', 'onProgress']);
  const training = new FieldTraining(network, solid, options);
  for (const stage of options.stages ?? [{ optimizer: 'newton' }]) training.run(stage);
  return { history: training.history };
}

class FieldTraining {
  readonly history: number[] = [];
  private readonly cells: CellHistory;
  private twin: LinearTwin | undefined;

  constructor(
    private readonly network: MeshNN,
    private readonly solid: Solid,
    private readonly options: FieldOptions,
  ) {
    const { blocks } = displacementMesh(network);
    if (options.splitting && (network.frozen.space || blocks.some(({ type }) => type !== 'tri3'))) {
      throw new InputError('Splitting needs a mesh of 3-node triangles, and values that are not frozen.');
    }
    this.cells = new CellHistory(network);
  }

  run(stage: FieldStage): void {
    const { frozen } = this.network;
    const { optimizer } = stage;
    if (optimizer !== 'newton' && optimizer !== 'lbfgs') return this.descend({ ...stage, optimizer });
    const settle = (): void => {
      if (frozen.space) return;
      if (optimizer === 'newton') this.solve();
      if (optimizer === 'newton' && !isTrapezoidal(this.solid, this.network.mesh)) return;
      this.descend(
        { ...SETTLE, epochs: frozen.mesh ? stage.epochs : Math.min(stage.epochs ?? Infinity, SETTLE.epochs) },
        { mesh: false },
      );
    };
    // Nodes that moved for a field that is still far off would end in a poorer minimum.
    settle();
    if (frozen.mesh) return;
    this.descend({ ...stage, optimizer: 'lbfgs' });
    settle();
  }

  private solve(): void {
    const { mesh, values } = this.network;
    const problem = discretizeSolid(this.solid, mesh);
    const initialGuess = values.some(Boolean) ? problem.model.solutionSpace.fromArrays([values]) : undefined;
    values.set(problem.model.solve({}, { initialGuess }).toArray());
    this.record('newton', problem.energy(values));
  }

  private descend(stage: Stage, selection: DescentOptions = {}): void {
    const { splitting } = this.options;
    const end = this.history.length + epochLimit(stage);
    const onEpoch = (loss: number): boolean => {
      this.record(stage.optimizer, loss);
      return splitting !== undefined && selection.mesh !== false && this.cells.split(splitting);
    };
    let finished = false;
    while (!finished)
      finished = runStage(this.start(selection), { ...stage, epochs: end - this.history.length }, onEpoch);
  }

  /** The loss from the current weights. If the supports alone would turn cells inside out, it starts nearer the solution. */
  private start(selection: DescentOptions): Descent {
    const { network, solid } = this;
    const { values, frozen } = network;
    const twin = (this.twin = this.twin?.mesh === network.mesh ? this.twin : linearTwin(network, solid));
    const starts = [
      () => twin.dirichletDofs.forEach((dof) => (values[dof] = twin.solution[dof])),
      () => values.set(twin.solution),
      () => this.solve(),
    ];
    const options = { device: this.options.device, referenceNodes: this.cells.referenceNodes, ...selection };
    for (const start of frozen.space ? [() => undefined] : starts) {
      start();
      const descent = new EnergyDescent(network, solid, twin, options);
      if (descent.objective(descent.x, new Float64Array(descent.x.length)) < Infinity) return descent;
    }
    throw new ComputationError('The field turns cells inside out, so its energy is not finite and it cannot train.');
  }

  private record(optimizer: FieldStage['optimizer'], loss: number): void {
    const { generations, initialMeasures } = this.cells;
    const done = this.history.push(loss);
    this.options.onProgress?.({ stage: optimizer, done, detail: `energy ${loss.toPrecision(8)}` });
    this.options.onEpoch?.({ optimizer, loss, generations, initialMeasures });
  }
}
