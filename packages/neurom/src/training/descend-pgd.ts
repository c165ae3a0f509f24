import { checkOptions, Random } from '@mor/core';
import { matrix, type Matrix } from '@mor/linalg';
import type { Device } from '../energy/integrator.js';
import { discretizeSolid, type Solid } from '../energy/solid.js';
import { InterpPara } from '../network/interp-para.js';
import type { NeuROM } from '../network/neurom.js';
import {
  MARGIN,
  PGD_OPTIONS,
  type PgdOptions,
  type PgdResult,
  type TrainingStep,
  validation,
} from '../pgd/train-pgd.js';
import { row } from '../rows.js';
import { type DescentOptions, EnergyDescent, type LinearTwin, linearTwin } from './energy-descent.js';
import { epochLimit, runStage, type Stage } from './stages.js';

export interface DescendPgdOptions extends PgdOptions {
  /** They run after each new mode, and then once with the nodes that may move. Default: one stage of L-BFGS. */
  readonly stages?: readonly Stage[] | undefined;
  /** Where gradients are computed. Default: here, in float64. */
  readonly device?: Device | undefined;
}

const MAX_ORDER = 8;
/** A change that lowers the error by this factor is progress. */
const WORTHWHILE = 0.9;
/** The error has stopped falling after so many rounds of changes without progress. */
const MAX_IDLE_ROUNDS = 3;
/** The most epochs that converge the values after the stages. */
const SETTLING_EPOCHS = 20;
const NODES_STAY = { mesh: false, parameterMesh: false };

/**
 * Trains `network` in place by gradient descent on the mean potential energy, over all its unfrozen weights.
 * Unless its values are frozen, modes are added and the order of the factors is raised until the tolerance is met.
 */
export function descendPgd(network: NeuROM, solid: Solid, options: DescendPgdOptions = {}): PgdResult {
  checkOptions('descendPgd', options, [...PGD_OPTIONS, 'stages', 'device']);
  const training = new PgdDescent(network, solid, options);
  training.enrich();
  if (!network.frozen.mesh || !network.frozen.parameterMesh) {
    training.moveNodes();
    training.enrich();
  }
  return { history: training.history };
}

class PgdDescent {
  readonly history: TrainingStep[] = [];
  private readonly tolerance: number;
  private readonly random: Random;
  private twin: LinearTwin;
  private measureError: () => number;

  constructor(
    private readonly network: NeuROM,
    private readonly solid: Solid,
    private readonly options: DescendPgdOptions,
  ) {
    this.tolerance = options.tolerance ?? 1e-5;
    this.random = new Random(options.seed ?? 0);
    this.twin = linearTwin(network, solid);
    this.measureError = this.validation();
    if (!network.frozen.space) imposeSupports(network, this.twin.solution, this.twin.dirichletDofs);
    if (network.modes === 0) this.addMode();
    this.history.push(this.train(NODES_STAY));
  }

  /** Adds modes and raises the order of the factors, while that pays. */
  enrich(): void {
    const { network, history } = this;
    const { maxModes = 100, refineParameters = true } = this.options;
    const raiseOrder = (): void => {
      network.parameterModes = network.parameterModes.map((factor) => factor.resampled(factor.nodes, factor.order + 1));
    };
    for (let idle = 0; !network.frozen.space && !network.frozen.parameters && idle < MAX_IDLE_ROUNDS;) {
      const before = history.at(-1)!.error;
      const added = network.modes < maxModes && this.attempt(() => this.addMode());
      const raised =
        refineParameters && network.parameterModes.every(({ order }) => order < MAX_ORDER) && this.attempt(raiseOrder);
      if (!added && !raised) break;
      idle = history.at(-1)!.error < WORTHWHILE * before ? 0 : idle + 1;
    }
  }

  moveNodes(): void {
    this.history.push(this.train({}));
  }

  /** Makes a change and trains. The change is undone if it lowers neither the error nor the loss enough. */
  private attempt(change: () => void): boolean {
    const { network, tolerance } = this;
    const last = this.history.at(-1)!;
    if (last.error <= MARGIN * tolerance) return false;
    const restore = checkpoint(network);
    change();
    const step = this.train({
      ...NODES_STAY,
      ...(this.options.refitSpaceModes === false && { firstSpace: network.modes - 1 }),
    });
    const gain = (last.loss - step.loss) / Math.abs(step.loss);
    const pays = step.error < WORTHWHILE * last.error || gain > (tolerance + last.error / 30) ** 2;
    if (pays) this.history.push(step);
    else restore();
    return pays;
  }

  private addMode(): void {
    const { network } = this;
    const mode = network.modes;
    network.addMode();
    for (const { values } of network.parameterModes)
      row(values, mode).forEach((_, s, all) => (all[s] = this.random.uniform(-1, 1)));
    // Alone at first, and in turns: the factors of a mode that is zero in space have no gradient.
    for (const firstFactor of [mode + 1, mode]) {
      this.descend({ optimizer: 'lbfgs', epochs: 1 }, { ...NODES_STAY, firstSpace: mode, firstFactor });
    }
  }

  private train(selection: DescentOptions): TrainingStep {
    const { stages = [{ optimizer: 'lbfgs', threshold: 1e-7 }] } = this.options;
    let loss = 0;
    for (const stage of stages) loss = this.descend(stage, selection);
    const last = stages.at(-1);
    if (last?.optimizer === 'lbfgs') {
      // The loss is off by the square of the error, so a stage's own threshold is far too coarse for the values.
      const threshold = Math.max(this.tolerance / 10, this.measureError() / 30) ** 2;
      const epochs = Math.min(epochLimit(last), SETTLING_EPOCHS);
      loss = this.descend({ optimizer: 'lbfgs', threshold, epochs }, { ...selection, ...NODES_STAY });
    }
    return { modes: this.network.modes, loss, error: this.measureError() };
  }

  /** Runs one stage, and returns the loss after it. */
  private descend(stage: Stage, selection: DescentOptions): number {
    const { network, solid } = this;
    const { device, onProgress } = this.options;
    const descent = new EnergyDescent(network, solid, this.twin, { device, ...selection });
    runStage(descent, stage, (loss) =>
      onProgress?.({ stage: stage.optimizer, done: network.modes, detail: `loss ${loss.toPrecision(8)}` }),
    );
    if (this.twin.mesh !== network.mesh) {
      this.twin = linearTwin(network, solid);
      this.measureError = this.validation();
    }
    return descent.objective(descent.x, new Float64Array(descent.x.length));
  }

  private validation(): () => number {
    const { network } = this;
    return validation(
      network,
      discretizeSolid(this.solid, this.twin.mesh, network.parameterSpace),
      this.options.seed ?? 0,
      this.options,
    );
  }
}

/** The first mode carries the imposed displacements, if any is not zero, and the others vanish there. */
function imposeSupports(network: NeuROM, solution: Float64Array, held: Int32Array): void {
  network.liftingModes = held.some((dof) => solution[dof] !== 0) ? 1 : 0;
  if (network.modes < network.liftingModes) {
    network.addMode();
    // Zero inside, the mode would turn the cells at the supports inside out.
    row(network.spaceModes, 0).set(solution);
  }
  for (let m = 0; m < network.modes; m++) {
    for (const dof of held) network.spaceModes.set(m, dof, m < network.liftingModes ? solution[dof] : 0);
  }
  if (network.liftingModes > 0 && !network.frozen.parameters)
    for (const { values } of network.parameterModes) row(values, 0).fill(1);
}

/** Returns a function that brings back the network's present state. */
function checkpoint(network: NeuROM): () => void {
  const copy = ({ shape, data }: Matrix): Matrix => matrix(shape[0], shape[1], data.slice());
  const state = {
    spaceModes: copy(network.spaceModes),
    parameterModes: network.parameterModes.map(
      ({ nodes, order, values }) => new InterpPara(nodes, order, copy(values)),
    ),
  };
  return () => void Object.assign(network, state);
}
