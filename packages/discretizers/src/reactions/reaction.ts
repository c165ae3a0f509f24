import { InputError } from '@mor/core';
import type { Mu } from '@mor/functions';
import { axpy, dot } from '@mor/linalg';
import type { CellBlock, MeshGroup } from '@mor/mesh';
import type { Operator } from '@mor/operators';
import { NdVectorSpace } from '@mor/vectorarrays';
import { type Field, keepTerms, lazy, mapField, multiplyFields, rememberLast } from '../fem/field.js';
import { interpolatingSampler } from '../fem/interpolation.js';
import { integralsAt, loadField, type ParametricIntegral } from '../fem/weak-form.js';
import { type Traced, withoutStandIns } from '../physics/terms.js';
import type { Statement, TracedWeakForm } from '../physics/weak-form.js';
import { type Element, elementsOf, membership } from './membership.js';
import { nodalShares } from './shares.js';
import { testedKernel, type TestedKernels } from './tested-kernel.js';

/** Values that differ by less than this share of the largest are the same. */
const SAME = 1e-9;

type Term = ParametricIntegral & Traced;

/** What a reaction is asked for. */
export interface ReactionRequest {
  readonly group: MeshGroup;
  readonly component: number;
  /** Whether the loads on the group count too, as the power of a given flux does. */
  readonly withLoads: boolean;
  /** Whether moving the whole body by 1 in this component causes no stress and no flux. */
  readonly isRigid: boolean;
  /** Whether the terms of the cells are linear, and so belong to the result. */
  readonly isLinear: boolean;
  /** The bilinear form at the centre of the ranges, with its Dirichlet unknowns eliminated. */
  readonly energy: Operator;
}

/** A reaction for one test function w: Σ stiffness · u + Σ mass · du/dt − Σ load. */
export interface ReactionTerms {
  /** w at the nodes, unless it is a translation that the cells do not feel. */
  readonly test: Float64Array | undefined;
  readonly stiffness: readonly Field[];
  readonly mass: readonly Field[];
  /** Each has one entry. */
  readonly load: readonly Field[];
  readonly kernels: TestedKernels;
  /** Σ mass · u₀ for the initial state as the problem states it, before values are imposed. Each has one entry. */
  readonly start: readonly Field[];
}

/** One reaction in two forms, which agree for a solution of the full equations. Each is assembled when it is first asked for. */
export interface Reaction {
  /** The residual on the group's own nodes. */
  readonly local: () => ReactionTerms;
  /**
   * Its test function is extended into the body by the adjoint equation (Giles and Süli, 2002). Those of all supports
   * add up to a translation, so their reactions balance the loads for any u, and an error in u hardly shows in them.
   */
  readonly whole: () => ReactionTerms;
  /** Whether an imposed value differs from the initial one in the group, so that the reaction starts from infinity. */
  readonly startsWithJump: boolean;
}

/** What enters a body through a group: by imposed values, and by the terms of the weak form on its facets. */
export function reactionOf({ weakForm, initial, space }: Statement, request: ReactionRequest): Reaction {
  const { group, component, withLoads, energy } = request;
  const { assembler, imposed, sliding, dirichlet, measure } = weakForm;
  const { constraints, oblique } = dirichlet;
  const { mesh, size, components } = assembler.space;
  const supports = imposed.filter((condition) => condition.component === component);
  const terms = [...weakForm.bilinear, ...(withLoads ? weakForm.linear : [])].filter(isOnBoundary);
  const used = [...supports, ...sliding, ...terms.map(({ region }) => region)].flatMap(({ blocks }) => blocks);
  const isOwn = membership(mesh, group, used);
  const sharesIn = (held: readonly { blocks: readonly CellBlock[] }[]): Map<number, number> =>
    nodalShares(
      mesh,
      held.map(({ blocks }) => blocks),
      isOwn,
      measure.revolved,
    );
  const shares = sharesIn(supports);
  const slidingShares = sliding.map((condition) => sharesIn([condition]));
  const ownPart = (all: readonly Term[]): Term[] => all.filter(isOnBoundary).flatMap((term) => restricted(term, isOwn));
  const own = { bilinear: ownPart(weakForm.bilinear), linear: withLoads ? ownPart(weakForm.linear) : [] };
  const isHeld = [shares, ...slidingShares].some((each) => each.size > 0) || own.bilinear.length > 0;
  if (!isHeld && own.linear.length === 0) refuse([...supports, ...sliding, ...terms], withLoads);

  const translation = lazy(() =>
    Float64Array.from({ length: size }, (_, dof) => Number(dof % components === component)),
  );
  const onSupport = lazy(() => {
    const v = new Float64Array(size);
    for (const [node, share] of shares) v[node * components + component] = share;
    if (!oblique) return v;
    // A slider pushes along its normal, so its nodes must move along that only as far as they are the group's.
    const normals = oblique.sliders.map(
      ({ node, normal, condition }) => normal[component] * (slidingShares[condition].get(node) ?? 0),
    );
    axpy(1, oblique.lift(v, normals), v);
    return v;
  });
  const initialValues = initial && interpolatingSampler(space, [])(initial, assembler.space.coordinates());
  const termsOf = (w: Float64Array): ReactionTerms => {
    const found = tested(weakForm, own, w, translation(), request);
    const start = (mass: Field): Field =>
      kept(
        mapField(multiplyFields(mass, initialValues!), (products) => Float64Array.of(products.reduce((a, b) => a + b))),
      );
    const kernels = weakForm.nonlinear.map((term) => {
      const counts = (element: Element): boolean => withLoads && isOnBoundary(term) && isOwn(element);
      const test = { w, translation: translation(), isOwn: counts, initial: initialValues };
      return testedKernel(term, components, space.parameters, test);
    });
    return { ...found, start: found.mass.map(start), kernels: (modes) => kernels.flatMap((kernel) => kernel(modes)) };
  };
  const local = lazy(() => termsOf(onSupport()));

  const isOnlySupport = (): boolean =>
    !oblique &&
    constraints.dofs.every((dof) => onSupport()[dof] === translation()[dof]) &&
    weakForm.bilinear.filter(isOnBoundary).every(({ region }) => elementsOf(region.blocks).every(isOwn));
  const extended = (): Float64Array => {
    const rhs = assembler.action(integralsAt(own.bilinear, space.center()), translation());
    axpy(-1, assembler.action(integralsAt(weakForm.bilinear, space.center()), onSupport()), rhs);
    const free = (vector: Float64Array): Float64Array => constraints.clear(oblique?.clear(vector) ?? vector);
    const w = free(energy.applyInverse(new NdVectorSpace(size).fromArrays([free(rhs)])).toArray());
    axpy(1, onSupport(), w);
    return w;
  };
  const whole = lazy(() => termsOf(request.isRigid && isOnlySupport() ? translation() : extended()));
  const jumpsAt = (mu: Mu): boolean => {
    const [before, after] = [initialValues!, dirichlet.values].map((field) => field.evaluate({ ...mu, t: 0 }));
    const tolerance = SAME * before.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    return [...shares.keys()].some((node) => Math.abs(after[node] - before[node]) > tolerance);
  };
  const startsWithJump = initial !== undefined && [space.center(), ...space.sampleLatinHypercube(1)].some(jumpsAt);
  // The whole test function would take a kernel in the cells to every point of the mesh. A course has one set of kernels.
  const staysLocal = weakForm.nonlinear.some((term) => !isOnBoundary(term) || initial);
  return { local, whole: isHeld && !staysLocal ? whole : local, startsWithJump };
}

/** The residual against w, and what the group's own terms bring in, which is their share of it against the translation. */
function tested(
  { assembler, bilinear, mass, linear }: TracedWeakForm,
  own: { readonly bilinear: readonly Term[]; readonly linear: readonly Term[] },
  w: Float64Array,
  translation: Float64Array,
  { isRigid, isLinear }: ReactionRequest,
): Omit<ReactionTerms, 'start' | 'kernels'> {
  const isStrained = w !== translation || !isRigid;
  const opposite = translation.map((value) => -value);
  const vectors = (terms: readonly Term[], test: Float64Array): Field[] =>
    withoutStandIns(terms).map(({ form, region, field }) =>
      kept(mapField(field, (data) => assembler.action([{ form, region, data }], test))),
    );
  const numbers = (terms: readonly Term[], test: Float64Array): Field[] =>
    withoutStandIns(terms).map((term) =>
      kept(mapField(loadField(assembler, [term]), (load) => Float64Array.of(dot(test, load)))),
    );
  const felt = bilinear.filter((term) => isOnBoundary(term) || (isStrained && isLinear));
  return {
    test: isStrained ? w : undefined,
    stiffness: [...vectors(felt, w), ...vectors(own.bilinear, opposite)],
    mass: vectors(mass, w),
    load: [...numbers(linear, w), ...numbers(own.linear, opposite)],
  };
}

function kept(field: Field): Field {
  const { parameters, evaluate, terms } = keepTerms(field);
  return { parameters, terms, evaluate: rememberLast(parameters, evaluate) };
}

function isOnBoundary({ entry }: Pick<Traced, 'entry'>): boolean {
  return entry.kind === 'boundary';
}

/** The part of a term that lies on some elements, if any does. */
function restricted(term: Term, isOwn: (element: Element) => boolean): Term[] {
  const { form, region, field } = term;
  const elements = elementsOf(region.blocks);
  const isKept = elements.map(isOwn);
  if (!isKept.includes(false)) return [term];
  if (!isKept.includes(true)) return [];
  const widths = new Map(
    region.blocks.map((block) => [block, region.dataRule(block, form).weights.length * form.width]),
  );
  const mask = (data: Float64Array): Float64Array => {
    const masked = data.slice();
    let at = 0;
    elements.forEach(({ block }, i) => {
      const start = at;
      at += widths.get(block)!;
      if (!isKept[i]) masked.fill(0, start, at);
    });
    return masked;
  };
  return [{ ...term, field: mapField(field, mask) }];
}

function refuse(terms: readonly Traced[], withLoads: boolean): never {
  const groups = [...new Set(terms.filter(isOnBoundary).map(({ entry }) => JSON.stringify(entry.entry.group)))];
  const fault = withLoads
    ? 'its group has no temperature, flux or convection of its own, so no power enters there'
    : 'no support of its own holds its group in this direction, so there is no reaction';
  throw new InputError(`${fault}.${groups.length > 0 ? ` Choose from ${groups.join(', ')}.` : ''}`);
}
