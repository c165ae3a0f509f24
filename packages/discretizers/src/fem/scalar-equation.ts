import type { CellBlock, Mesh } from '@mor/mesh';
import { Assembler } from './assembler.js';
import { dirichletData, type DirichletCondition } from './dirichlet.js';
import { type Field, mapField, multiplyFields, scaleField } from './field.js';
import { advectionForm, diffusionForm, type Form, loadForm, massForm, matrixDiffusionForm } from './forms.js';
import { FunctionSpace } from './function-space.js';
import { type QuadratureOption, Region } from './region.js';
import type { Datum, Sampler } from './sampling.js';
import type { ParametricIntegral, WeakForm } from './weak-form.js';

/** The terms of m ∂u/∂t − div(D grad u) + div(b u) + c u = f on some cells. */
export interface CellTerms {
  readonly blocks: readonly CellBlock[];
  readonly capacity?: Datum | undefined;
  readonly diffusion?: Datum | undefined;
  readonly advection?: Datum | undefined;
  readonly reaction?: Datum | undefined;
  readonly source?: Datum | undefined;
}

/** The terms of the total flux through some facets. */
export interface FacetTerms {
  readonly blocks: readonly CellBlock[];
  readonly inflow?: Datum | undefined;
  readonly outflow?: Datum | undefined;
  /** [c, g] for the outflow c (u − g). */
  readonly robin?: readonly [Datum, Datum] | undefined;
  /** The velocity b for the outflow (b · n) u. The facets must be oriented outward. */
  readonly advection?: Datum | undefined;
}

/** A linear equation for one scalar. */
export interface ScalarEquation {
  readonly mesh: Mesh;
  readonly cells: readonly CellTerms[];
  readonly facets: readonly FacetTerms[];
  readonly dirichlet: readonly Omit<DirichletCondition, 'component'>[];
}

/** A weak form, with the integrals that multiply ∂u/∂t. */
export interface ScalarWeakForm extends WeakForm {
  readonly mass: readonly ParametricIntegral[];
}

/** The diffusion form for a scalar or a matrix coefficient. */
export function diffusionFormFor({ width }: Pick<Datum, 'width'>, dimension: number): Form {
  return width === 1 ? diffusionForm(dimension) : matrixDiffusionForm(dimension);
}

/** Multiplies an equation by test functions and integrates it by parts. */
export function scalarWeakForm(
  equation: ScalarEquation,
  sample: Sampler,
  quadrature: QuadratureOption,
): ScalarWeakForm {
  const { mesh } = equation;
  const space = new FunctionSpace(mesh);
  const [bilinear, linear, mass]: ParametricIntegral[][] = [[], [], []];
  const integral = (form: Form, region: Region, datum: Datum): ParametricIntegral => ({
    form,
    region,
    field: sample(datum, region.points(form)),
  });

  for (const { blocks, capacity, diffusion, advection, reaction, source } of equation.cells) {
    const region = new Region(mesh, blocks, { quadratureOrder: quadrature.quadratureOrder });
    if (capacity) mass.push(integral(massForm(), region, capacity));
    if (diffusion) bilinear.push(integral(diffusionFormFor(diffusion, mesh.dimension), region, diffusion));
    if (advection) bilinear.push(integral(advectionForm(mesh.dimension), region, advection));
    if (reaction) bilinear.push(integral(massForm(), region, reaction));
    if (source) linear.push(integral(loadForm(), region, source));
  }
  for (const { blocks, inflow, outflow, robin, advection } of equation.facets) {
    if (blocks.length === 0) continue;
    const region = new Region(mesh, blocks, { quadratureOrder: quadrature.quadratureOrder });
    // The load and mass forms take their data at the same points.
    const points = region.points(massForm());
    const addLoad = (field: Field): number => linear.push({ form: loadForm(), region, field });
    const addMass = (field: Field): number => bilinear.push({ form: massForm(), region, field });
    if (inflow) addLoad(sample(inflow, points));
    if (outflow) addLoad(scaleField(-1, sample(outflow, points)));
    if (advection) addMass(normalComponent(sample(advection, points), region.normals(massForm()), mesh.dimension));
    if (robin) {
      const [transfer, ambient] = robin.map((datum) => sample(datum, points));
      addMass(transfer);
      addLoad(multiplyFields(transfer, ambient));
    }
  }
  const conditions = equation.dirichlet.map((condition) => ({ ...condition, component: 0 }));
  return {
    assembler: new Assembler(space),
    bilinear,
    linear,
    mass,
    dirichlet: dirichletData(space, conditions, sample),
  };
}

function normalComponent(field: Field, normals: Float64Array, dimension: number): Field {
  return mapField(field, (vectors) => {
    const components = new Float64Array(normals.length / dimension);
    normals.forEach((normal, i) => (components[Math.floor(i / dimension)] += normal * vectors[i]));
    return components;
  });
}
