import type { ParameterSpace } from '@mor/functions';
import type { CellBlock } from '@mor/mesh';
import { Assembler } from '../fem/assembler.js';
import { type DirichletCondition, dirichletData } from '../fem/dirichlet.js';
import type { DiscretizationOptions } from '../fem/discretization.js';
import { FunctionSpace } from '../fem/function-space.js';
import { cellsOfMaterials, fixedCells, loadedFacets, spreadCells } from '../fem/groups.js';
import type { Datum, Sampler } from '../fem/sampling.js';
import type { Value } from '../fem/values.js';
import type { WeakForm } from '../fem/weak-form.js';
import { EntryReader } from './entry-reader.js';
import type { Coefficient } from './coefficient.js';
import type { PhysicsKeys, Settings } from './keys.js';
import { axisOf, type Measure, measureOf } from './measure.js';
import type { Physics, PhysicsProblem } from './physics.js';
import { TermList } from './terms.js';

/** A weak form whose terms know their entries. */
export type TracedWeakForm = Pick<WeakForm, 'assembler' | 'dirichlet'> &
  Pick<TermList, 'bilinear' | 'linear' | 'mass' | 'nonlinear' | 'dropped' | 'unused' | 'imposed' | 'sliding'> & {
    readonly measure: Measure;
    /** The materials that are left with no cell, since later ones cover them. */
    readonly covered: readonly EntryReader[];
  };

/** All that a problem states. */
export interface Statement {
  readonly weakForm: TracedWeakForm;
  readonly initial: Datum | undefined;
  /** The parameters, and the time if there is one. */
  readonly space: ParameterSpace;
}

/** The weak form of a problem, with its data taken by `sample`. `space` includes the time. */
export function weakFormOf<K extends PhysicsKeys>(
  physics: Physics<K>,
  problem: PhysicsProblem<K>,
  space: ParameterSpace,
  sample: Sampler,
  options: DiscretizationOptions,
): TracedWeakForm {
  const { mesh, time } = problem;
  const body = new EntryReader(mesh, space, 'body', problem);
  const settings = settingsOf(physics, problem, body);
  const measure = measureOf(mesh, physics.section?.(settings), body);
  const terms = new TermList(mesh, measure, sample, { ...options, transient: time !== undefined });
  const filling = cellsOfMaterials(mesh, problem.materials);
  const covered = problem.materials
    .filter((material) => filling.every((other) => other.material !== material))
    .map((material) => new EntryReader(mesh, space, 'material', material));
  const materials = filling.map(({ material, blocks }) => {
    const entry = new EntryReader(mesh, space, 'material', material);
    const data = entry.coefficients<K['material']>(physics.keys.material);
    return [terms.of(entry, { integrated: () => blocks, spread: () => blocks, fixed: blocks }), data] as const;
  });
  const boundaries = problem.boundaries.map((boundary) => {
    const entry = new EntryReader(mesh, space, 'boundary', boundary);
    const data = entry.coefficients<K['boundary']>(physics.keys.boundary);
    const fixed = fixedCells(mesh, boundary);
    const integrated = (outward: boolean): readonly CellBlock[] => loadedFacets(mesh, boundary, { outward });
    return [terms.of(entry, { integrated, spread: () => spreadCells(mesh, boundary), fixed }), data] as const;
  });
  const whole = terms.of(body, { integrated: () => mesh.blocks, spread: () => mesh.blocks, fixed: mesh.blocks });
  physics.weakForm({ dimension: mesh.dimension, settings, materials, boundaries, whole });

  const unknowns = new FunctionSpace(mesh, physics.unknown === 'vector' ? mesh.dimension : 1);
  const { bilinear, linear, mass, nonlinear, dropped, unused, imposed, sliding } = terms;
  // A point on the axis of revolution cannot leave it.
  const onAxis: DirichletCondition<Coefficient>[] =
    measure.revolved && physics.unknown === 'vector' ? [{ blocks: [axisOf(mesh)], component: 0 }] : [];
  const dirichlet = dirichletData(
    unknowns,
    [...imposed, ...onAxis],
    (value, points) => terms.field(value, points),
    sliding,
  );
  return {
    assembler: new Assembler(unknowns),
    bilinear,
    linear,
    mass,
    nonlinear,
    dropped,
    unused,
    imposed,
    sliding,
    covered,
    measure,
    dirichlet,
  };
}

function settingsOf<K extends PhysicsKeys>(
  { keys }: Physics<K>,
  problem: PhysicsProblem<K>,
  body: EntryReader,
): Settings<K, Coefficient> {
  const read = Object.entries(keys.settings ?? {}).map(([name, setting]) => {
    const given = (problem as Record<string, Value | undefined>)[name];
    const isValue = setting.type === 'value' && given !== undefined;
    return [name, isValue ? body.uniform(name, given, setting, problem.time !== undefined) : given];
  });
  return Object.fromEntries(read) as Settings<K, Coefficient>;
}
