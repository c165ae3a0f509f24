import { InputError, MorError } from '@mor/core';
import { Mesh } from '@mor/mesh';
import { findTangle, isFace } from '@mor/mesh/internal';
import { basename } from 'pathe';
import { describeMu, extentOf } from '../describe.js';
import { type Level, meshLoader, openLevel } from '../levels.js';
import { spaceOf } from '../parameter-space.js';
import type { Run } from '../run-log.js';
import type { MeshedBody, MeshRequest, Shape, Study, Values } from '../study.js';
import { pointTags, topologyChange } from './entities.js';
import { MeshMotion } from './motion.js';

/** Cubic cells follow a geometry so closely that nodes which are projected on them count as on it. */
const GUIDE_ORDER = 3;
/** The most corners of the ranges that are tried and checked. */
export const CORNERS = 16;
/** So many meshings run side by side. */
const AT_ONCE = 4;
/** The range that works is found to one part in two to this power. */
const BISECTIONS = 5;
/** As shares of the extent: points of the geometry are exact, and other nodes are as exact as the guide. */
const AT_REST = { points: 1e-10, nodes: 1e-4 };

/** The results of a task for each item, with a few running at a time. */
export async function sideBySide<T, R>(items: readonly T[], task: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (let first = 0; first < items.length; first += AT_ONCE) {
    // All end before the first failure is passed on, so that no Gmsh outlives the job.
    for (const result of await Promise.allSettled(items.slice(first, first + AT_ONCE).map(task))) {
      if (result.status === 'rejected') throw result.reason;
      results.push(result.value);
    }
  }
  return results;
}

/** The file and the options that a study with a fixed shape is meshed with. */
export async function requestOf({ body }: Study): Promise<MeshRequest> {
  return (await (body as MeshedBody).mesh(0)) as MeshRequest;
}

/** The mesh of the default shape, which moves to any other. */
export class MovingMesh {
  static async open(shape: Shape, defaults: Values, run: Run): Promise<MovingMesh> {
    const study = shape.fixedAt(defaults);
    const source = await requestOf(study);
    let outline: Mesh | undefined;
    const select = (mesh: Mesh): Mesh => {
      outline = mesh;
      const isKept = (dimension: number): boolean => source.faces === true && dimension === mesh.dimension - 1;
      const plain = new Mesh({
        ...mesh,
        groups: mesh.groups.filter((each) => !isFace(each) || isKept(each.dimension)),
      });
      return source.select?.(plain) ?? plain;
    };
    const level = await openLevel({ ...source, entities: true, select }, { index: 0, count: 1 }, study, run);
    return new MovingMesh(shape, defaults, study, { ...level, source }, outline!, run);
  }

  private motion: MeshMotion | undefined;
  /** By the variables of the geometry, the moved nodes or the reason why there are none. */
  private readonly known = new Map<string, Promise<Float64Array | string>>();

  private constructor(
    private readonly shape: Shape,
    readonly defaults: Values,
    /** The job in its default shape. */
    readonly study: Study,
    readonly level: Level & { readonly source: MeshRequest },
    /** The same mesh with the groups of its entities. */
    private readonly outline: Mesh,
    private readonly run: Run,
  ) {
    this.known.set(JSON.stringify(shape.variablesAt(defaults)), Promise.resolve(outline.nodes));
  }

  /** The mesh in a shape. If it cannot get there, the error gives the ranges that work. */
  async at(values: Values): Promise<Mesh> {
    const nodes = await this.nodesAt(this.shape.variablesAt(values));
    if (typeof nodes === 'string') throw await this.refusal(values, nodes);
    return this.level.mesh!.withNodes(nodes);
  }

  /** Tries the ends of each range and then the corners, before the long work. */
  async checkRanges(corners: readonly Values[]): Promise<void> {
    const { shape, defaults } = this;
    const ends = shape.parameters.flatMap(({ name, range }) => range.map((end) => ({ ...defaults, [name]: end })));
    for (const extremes of [ends, corners]) {
      await sideBySide(extremes, (values) => this.nodesAt(shape.variablesAt(values)));
      for (const values of extremes) await this.at(values);
    }
    const usual = shape.variablesAt(defaults);
    for (const name of Object.keys(usual)) {
      const valuesIn = (all: readonly Values[]): number[] => all.map((values) => shape.variablesAt(values)[name]);
      const reached = [ends, corners].map(valuesIn).find((all) => all.some((value) => value !== usual[name]));
      if (!reached) continue;
      const [low, high] = await sideBySide([Math.min(...reached), Math.max(...reached)], (value) =>
        this.nodesAt({ ...usual, [name]: value }),
      );
      if (typeof low === 'string' || typeof high === 'string' || this.differ(low, high)) continue;
      throw this.study.toml.error(
        ['shape', name],
        `the variable "${name}" has no effect on the shape of ${basename(this.level.source.file)}. Write it into the geometry, or remove it from [shape].`,
      );
    }
  }

  private differ(a: Float64Array, b: Float64Array): boolean {
    const extent = Math.max(...extentOf(this.outline));
    const points = pointTags(this.outline);
    const restAt = (i: number): number =>
      points.has(Math.floor(i / this.outline.dimension)) ? AT_REST.points : AT_REST.nodes;
    return a.some((x, i) => Math.abs(x - b[i]) > restAt(i) * extent);
  }

  private nodesAt(variables: Values): Promise<Float64Array | string> {
    const key = JSON.stringify(variables);
    if (!this.known.has(key)) this.known.set(key, this.move(variables));
    return this.known.get(key)!;
  }

  private async move(variables: Values): Promise<Float64Array | string> {
    const { outline } = this;
    const { file, select: _, ...options } = this.level.source;
    const asked = { ...options, variables, order: GUIDE_ORDER, guide: true, entities: true, glue: false };
    let guide: Mesh;
    try {
      guide = await meshLoader(this.run.host)(file, asked);
    } catch (error) {
      if (!(error instanceof MorError)) throw error;
      return `the geometry cannot be meshed (${error.message.split('\n')[0].replace(/\.$/, '')})`;
    }
    const change = topologyChange(outline, guide);
    if (change) return change;
    const nodes = (this.motion ??= new MeshMotion(outline)).nodesOn(guide);
    const stretch = 'the mesh of the default shape does not stretch that far';
    if (!nodes.every(Number.isFinite)) return stretch;
    const tangle = findTangle(this.level.mesh!.withNodes(nodes));
    const wasConcave = tangle?.kind === 'concave' && findTangle(outline) !== undefined;
    return tangle && !wasConcave ? `${stretch} (${tangle.message.replace(/\.$/, '')})` : nodes;
  }

  /** The farthest shape that works on the way from the default one to another, by bisection. */
  private async reach(goal: Values): Promise<Values> {
    const { shape, defaults } = this;
    const works = async (values: Values): Promise<boolean> =>
      typeof (await this.nodesAt(shape.variablesAt(values))) !== 'string';
    const towards = (share: number): Values => {
      const between = Object.entries(defaults).map(([name, from]): [string, number] => {
        const way = goal[name] - from;
        const digits = Math.min(15, Math.max(0, 2 - Math.floor(Math.log10(Math.abs(way)))));
        return [name, way === 0 ? from : Number((from + share * way).toFixed(digits))];
      });
      return Object.fromEntries(between);
    };
    if (await works(goal)) return goal;
    let share = 0;
    for (let step = 1; step <= BISECTIONS; step++) if (await works(towards(share + 0.5 ** step))) share += 0.5 ** step;
    return share > 0 ? towards(share) : defaults;
  }

  private async refusal(failed: Values, reason: string): Promise<InputError> {
    const { shape, defaults } = this;
    const moved = shape.parameters.filter(({ name }) => failed[name] !== defaults[name]);
    const opposite = moved.map(({ name, range }): [string, number] => [
      name,
      range[failed[name] > defaults[name] ? 0 : 1],
    ]);
    const ends = await sideBySide([failed, { ...defaults, ...Object.fromEntries(opposite) }], (goal) =>
      this.reach(goal),
    );
    const ranges = moved.map(
      ({ name }) =>
        `${name} = [${ends
          .map((end) => end[name])
          .sort((a, b) => a - b)
          .join(', ')}]`,
    );
    const where = describeMu(Object.fromEntries(moved.map(({ name }) => [name, failed[name]])));
    const kept = describeMu(Object.fromEntries(moved.map(({ name }) => [name, defaults[name]])));
    return this.study.toml.error(
      ['parameters', moved[0].name],
      `at ${where}, ${reason}. From the default ${kept}, the mesh follows as far as ${ranges.join(' and ')}. ` +
        `Narrow the range to that, and cover the rest with a second job${reason.includes('folded') ? ', or mesh finer at that place' : ''}.`,
    );
  }
}

/** The corners of the ranges of a shape, or some of them if there are many. */
export function cornersOf({ parameters }: Shape): Values[] {
  return spaceOf(parameters).corners({ limit: CORNERS }) as Values[];
}
