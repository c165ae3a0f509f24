import { Random } from '@mor/core';
import { matrix, type Matrix } from '@mor/linalg';
import type { Device } from '../energy/integrator.js';
import { discretizeSolid, type Solid } from '../energy/solid.js';
import { InterpPara } from '../network/interp-para.js';
import type { NeuROM } from '../network/neurom.js';
import { MARGIN, type PgdOptions, type PgdResult, type TrainingStep, validation } from '../pgd/train-pgd.js';
import { row } from '../rows.js';
import { type DescentOptions, EnergyDescent, linearTwin } from './energy-descent.js';
import { runStage, type Stage } from './stages.js';

export interface DescendPgdOptions extends PgdOptions {
  /** Run after each new mode. Default: one stage of L-BFGS. */
  readonly stages?: readonly Stage[] | undefined;
  /** Where gradients are computed. Default: here, in float64. */
  readonly device?: Device | undefined;
}

const MAX_ORDER = 6;
/** A change is kept if it lowers the error by this factor, or the loss by `tolerance²` of itself. */
const WORTHWHILE = 0.9;
/** The error has stopped falling after so many rounds of changes that did not lower it. */
const MAX_IDLE_ROUNDS = 3;

/**
 * Trains `network` in place by gradient descent on the mean potential energy, over all its unfrozen weights.
 * Unless its values are frozen, modes are added and the order of the factors is raised until the tolerance is met.
 */
export function descendPgd(network: NeuROM, solid: Solid, options: DescendPgdOptions = {}): PgdResult {
  const {
    tolerance = 1e-5,
    maxModes = 100,
    refineParameters = true,
    refitSpaceModes = true,
    seed = 0,
    device,
  } = options;
  const { stages = [{ optimizer: 'lbfgs', threshold: tolerance ** 2 / 100 }] } = options;
  const { frozen, parameterSpace } = network;
  const random = new Random(seed);
  let twin = linearTwin(network, solid);
  const referenceNodes = twin.mesh.nodes;
  if (!frozen.space) imposeSupports(network, twin.solution, twin.dirichletDofs);

  const descend = (stage: Stage, selection: DescentOptions): number => {
    if (twin.mesh !== network.mesh) twin = linearTwin(network, solid);
    const descent = new EnergyDescent(network, solid, twin, { device, referenceNodes, ...selection });
    runStage(descent, stage, (loss) =>
      options.onProgress?.({ stage: stage.optimizer, done: network.modes, detail: `loss ${loss.toPrecision(8)}` }),
    );
    return descent.objective(descent.x, new Float64Array(descent.x.length));
  };
  let check = {
    mesh: network.mesh,
    measure: validation(network, discretizeSolid(solid, twin.mesh, parameterSpace), seed),
  };
  const train = (): TrainingStep => {
    const selection = refitSpaceModes || frozen.space ? {} : { firstSpace: network.modes - 1 };
    const loss = stages.map((stage) => descend(stage, selection)).at(-1) ?? 0;
    const { mesh } = network;
    if (check.mesh !== mesh)
      check = { mesh, measure: validation(network, discretizeSolid(solid, mesh!, parameterSpace), seed) };
    return { modes: network.modes, loss, error: check.measure() };
  };
  const addMode = (): void => {
    const mode = network.modes;
    network.addMode();
    for (const { values } of network.parameterModes)
      row(values, mode).forEach((_, s, all) => (all[s] = random.uniform(-1, 1)));
    // Alone at first, and in turns: the factors of a mode that is zero in space have no gradient.
    const alone = { mesh: false, parameterMesh: false, firstSpace: mode, firstFactor: mode };
    for (const firstFactor of [mode + 1, mode]) descend({ optimizer: 'lbfgs', epochs: 1 }, { ...alone, firstFactor });
  };
  const raiseOrder = (): void => {
    network.parameterModes = network.parameterModes.map((factor) => factor.resampled(factor.nodes, factor.order + 1));
  };

  if (network.modes === 0) addMode();
  const history = [train()];
  /** Makes a change and trains. It is undone if it does not pay. */
  const attempt = (change: () => void): boolean => {
    const last = history.at(-1)!;
    if (last.error <= MARGIN * tolerance) return false;
    const restore = checkpoint(network);
    change();
    const step = train();
    const pays =
      step.error < WORTHWHILE * last.error ||
      last.loss - step.loss > (tolerance + last.error / 30) ** 2 * Math.abs(step.loss);
    if (pays) history.push(step);
    else restore();
    return pays;
  };
  for (let idle = 0; !frozen.space && !frozen.parameters && idle < MAX_IDLE_ROUNDS;) {
    const before = history.at(-1)!.error;
    const added = network.modes < maxModes && attempt(addMode);
    const raised =
      refineParameters && network.parameterModes.every(({ order }) => order < MAX_ORDER) && attempt(raiseOrder);
    if (!added && !raised) break;
    idle = history.at(-1)!.error < WORTHWHILE * before ? 0 : idle + 1;
  }
  return { history };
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
    mesh: network.mesh,
    spaceModes: copy(network.spaceModes),
    parameterModes: network.parameterModes.map(
      ({ nodes, order, values }) => new InterpPara(nodes, order, copy(values)),
    ),
  };
  return () => void Object.assign(network, state);
}
