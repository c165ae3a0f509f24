// Solve, estimate, mark, refine: the meshes that lead to `mesh.tolerance`. Only the last one is trained on.
import { MorError } from '@mor/core';
import type { Mesh } from '@mor/mesh';
import { percent } from '../../describe.js';
import { type Level, openLevel } from '../../levels.js';
import { chooseMethod } from '../../methods/kinds.js';
import type { Reduction } from '../../methods/method.js';
import type { Run } from '../../run-log.js';
import type { MeshedBody, MeshRequest, MeshTolerance, Study } from '../../study.js';
import { estimateMeshErrors, type MeshEstimate } from '../mesh/mesh-errors.js';
import { type Scales, scalesOf } from '../scales.js';
import { called } from '../verdict.js';
import { DraftLog } from './draft-log.js';
import { finerSource, noteMeans } from './finer-source.js';
import { type Refined, refinedOf, type Stop } from './outcome.js';
import { evenOut, growthOf, sizeRatios } from './ratios.js';
import { diverges, hasStalled, type Step, stepOf } from './history.js';
import { Indicators } from './indicators.js';
import { type Share, sharesOf } from './shares.js';
import { untrained } from './untrained.js';

/** So many of the samples and times at which a quantity misses steer one level. */
const MISSES = 6;
const MAX_LEVELS = 25;
/** A level multiplies the cells by this at most, since coarse meshes give rough indicators; by less if the last gained little. */
const MAX_GROWTH = { paying: 4, stalling: 1.5 };
/** With less room than this under `max_unknowns`, another level is not worth its cost. */
const LEAST_ROOM = 1.15;

/** A level with the estimate of its errors. */
interface Draft {
  readonly level: Level;
  readonly log: DraftLog;
  readonly estimate: MeshEstimate | undefined;
}

/** The levels of a study that has a `mesh.tolerance`: one, unless the trained model shows that it was missed. */
export async function* refinedLevels(study: Study, goal: MeshTolerance, run: Run): AsyncGenerator<Level> {
  const refiner = new Refiner(study, study.body as MeshedBody, goal, run);
  await refiner.start();
  await refiner.refine();
  do yield refiner.keep();
  while (await refiner.refine());
}

class Refiner {
  private draft!: Draft;
  /** Of the draft's quantities. */
  private shares = new Map<string, Share[]>();
  private readonly steps: Step[] = [];
  /** Those of the trained model, once there is one. */
  private scales: Scales | undefined;
  private stop: Stop | undefined;

  constructor(
    private readonly study: Study,
    private readonly body: MeshedBody,
    private readonly goal: MeshTolerance,
    private readonly run: Run,
  ) {}

  async start(): Promise<void> {
    const log = new DraftLog(this.run.log);
    try {
      const level = await this.open(await this.body.mesh(0), log);
      // A method that cannot take the problem is refused before the long work.
      chooseMethod(this.study, level);
      this.accept(await this.estimated(level, log));
    } catch (error) {
      log.commit();
      throw error;
    }
  }

  /** Refines until nothing misses or it must stop. Says whether there is a new mesh. */
  async refine(): Promise<boolean> {
    const first = this.draft.level;
    for (let misses = this.misses(); misses.size > 0 && !this.stop; misses = this.misses()) {
      const next = this.steps.length < MAX_LEVELS ? await this.finer(misses) : ({ reason: 'stalled' } as const);
      if ('reason' in next) this.stop = next;
      else this.accept(next);
    }
    return this.draft.level !== first;
  }

  /** The present level, to be trained on. */
  keep(): Level {
    const { level, log } = this.draft;
    log.commit();
    return { ...level, confirm: (reduction) => this.confirm(reduction) };
  }

  /** Judges the errors as the results will. The estimate owes nothing to training, unless that found buckling. */
  private async confirm(reduction: Reduction): Promise<() => Refined> {
    const { level } = this.draft;
    const problem = reduction.problem();
    const surrogate = reduction.toSurrogate(problem.data);
    const estimate = reduction.unstable
      ? await estimateMeshErrors(this.body, { problem, reduction, surrogate }, level.source, this.run)
      : this.draft.estimate;
    this.scales = scalesOf(problem, surrogate, estimate);
    this.steps.pop();
    this.judge({ ...this.draft, estimate });
    return () =>
      refinedOf(
        { estimate: this.draft.estimate, steps: this.steps, stop: this.stop },
        this.goal,
        this.study,
        this.run.log,
      );
  }

  private open(source: MeshRequest | Mesh, log: DraftLog): Promise<Level> {
    log.stage('mesh');
    return openLevel(source, { index: 0, count: 1 }, this.study, { ...this.run, log });
  }

  private async estimated(level: Level, log: DraftLog): Promise<Draft> {
    const estimate = await estimateMeshErrors(this.body, untrained(level.problem()), level.source, {
      ...this.run,
      log,
    });
    return { level, log, estimate };
  }

  private judge(draft: Draft): void {
    const problem = draft.level.problem();
    this.draft = draft;
    this.shares = draft.estimate ? sharesOf(problem, draft.estimate, this.scales) : new Map<string, Share[]>();
    this.steps.push(stepOf(problem, this.shares, this.goal.tolerance));
    if (!draft.estimate) return;
    // The estimate knows sharp corners. The levels show any other singularity, such as a kink between facets.
    const found = [...this.shares.keys()].filter((name) => diverges(this.steps, name));
    const singular = [...new Set([...draft.estimate.singular, ...found])];
    this.draft = { ...draft, estimate: { ...draft.estimate, singular } };
  }

  private accept(draft: Draft): void {
    this.judge(draft);
    const { unknowns, errors } = this.steps.at(-1)!;
    const bounded = [...errors].filter(([name]) => !this.draft.estimate!.singular.includes(name));
    const [worst] = bounded.sort((a, b) => b[1] - a[1]);
    if (!worst) return;
    const text = `${called(worst[0], this.study)} is off by about ${percent(worst[1])}`;
    this.run.log.note(`Refining: with ${unknowns} unknowns, ${text}.`);
  }

  /** For each quantity that refining can still help, its worst miss and some others. */
  private misses(): Map<string, Share[]> {
    const { tolerance } = this.goal;
    const open = [...this.shares].filter(
      ([name, [worst]]) =>
        worst?.share > tolerance && !this.draft.estimate!.singular.includes(name) && !hasStalled(this.steps, name),
    );
    return new Map(
      open.map(([name, shares]) => {
        const over = shares.filter(({ share }) => share > tolerance);
        const stride = Math.ceil(over.length / MISSES);
        return [name, over.filter((_, k) => k % stride === 0)];
      }),
    );
  }

  private async finer(misses: ReadonlyMap<string, Share[]>): Promise<Draft | Stop> {
    const { level, estimate } = this.draft;
    const problem = level.problem();
    const { dimension } = problem.mesh!;
    const { tolerance, maxUnknowns } = this.goal;
    const room = maxUnknowns / problem.model.order;
    if (room < LEAST_ROOM) return { reason: 'unknowns' };
    this.run.log.stage('estimate');
    const parts = new Indicators(problem, estimate!, this.shares);
    const indicators = [...misses].flatMap(([name, shares]) => shares.map((at) => parts.of(name, at)));
    const hasPaid = [...misses.keys()].some((name) => !hasStalled(this.steps, name, 1));
    let limit = Math.min(room, hasPaid ? MAX_GROWTH.paying : MAX_GROWTH.stalling);
    for (let tries = 0; tries < 4; tries++) {
      const ratios = sizeRatios(indicators, tolerance, problem.mesh!, limit);
      for (const cells of parts.supportCells()) evenOut(ratios, cells, problem.mesh!);
      const source = finerSource(level, ratios, this.study);
      if (this.steps.length === 1 && tries === 0) noteMeans(level, source, this.run.log);
      const log = new DraftLog(this.run.log);
      try {
        const next = await this.open(source, log);
        const growth = next.mesh!.nodeCount / problem.mesh!.nodeCount;
        if (next.mesh!.nodes.every((x, i) => x === problem.mesh!.nodes[i])) return { reason: 'unchanged' };
        if (growth <= room) {
          const draft = await this.estimated(next, log);
          return draft.estimate ? draft : { reason: 'failed', message: log.warnings.at(-1)! };
        }
        // Grading and conformity take more cells than the ratios alone.
        limit = 1 + (0.8 * (growthOf(ratios, dimension) - 1) * (room - 1)) / (growth - 1);
      } catch (error) {
        if (!(error instanceof MorError)) throw error;
        return { reason: 'failed', message: error.message };
      }
    }
    return { reason: 'unknowns' };
  }
}
