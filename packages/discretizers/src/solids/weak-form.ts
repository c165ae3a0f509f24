import type { ParameterSpace } from '@mor/functions';
import { Assembler } from '../fem/assembler.js';
import { dirichletData, type DirichletCondition } from '../fem/dirichlet.js';
import { constantField, multiplyFields, scaleField, stackFields } from '../fem/field.js';
import { elasticityForm, loadForm } from '../fem/forms.js';
import { FunctionSpace } from '../fem/function-space.js';
import { cellsOfMaterials, fixedCells, loadedFacets } from '../fem/groups.js';
import { POSITIVE, type Range } from '../fem/ranges.js';
import { type QuadratureOption, Region } from '../fem/region.js';
import type { Datum, Sampler } from '../fem/sampling.js';
import { EntryReader } from '../fem/values.js';
import type { ParametricIntegral, WeakForm } from '../fem/weak-form.js';
import { relativeModuli } from './moduli.js';
import type { ElasticityProblem } from './problem.js';

const POISSON_RATIO: Range = {
  low: -1,
  high: 0.5,
  advice: "Poisson's ratio must be above -1 and below 0.5 (for rubber, take 0.49)",
};

/** The weak form of linear elasticity. The data of its bilinear part are the bulk and shear moduli. */
export function elasticWeakForm(
  problem: ElasticityProblem,
  parameterSpace: ParameterSpace,
  sample: Sampler,
  quadrature: QuadratureOption,
): WeakForm {
  const { mesh, plane } = problem;
  const d = mesh.dimension;
  const [stiffness, load] = [elasticityForm(d), loadForm(d)];
  const [bilinear, linear]: ParametricIntegral[][] = [[], []];
  const conditions: DirichletCondition[] = [];
  const addForce = (region: Region, force: readonly (Datum | undefined)[]): void => {
    const points = region.points(load);
    const zero = constantField(() => new Float64Array(points.length / d));
    const components = force.map((datum) => (datum ? sample(datum, points) : zero));
    linear.push({ form: load, region, field: stackFields(points.length / d, components) });
  };

  for (const { material, blocks } of cellsOfMaterials(mesh, problem.materials)) {
    const read = new EntryReader(mesh, parameterSpace, 'material', material, ['group', 'E', 'nu', 'area', 'bodyForce']);
    const region = new Region(mesh, blocks, quadrature);
    const points = region.points(stiffness);
    if (d > 1 && material.area !== undefined) read.refuse(`has an area, which only a bar has. Remove it in ${d}D.`);
    const E = read.bounded('E', material.E, POSITIVE, points);
    const area = d === 1 ? sample(read.bounded('area', material.area ?? 1, POSITIVE, points), points) : undefined;
    // A bar has λ = 0 and 2μ = E A.
    const relative = area
      ? [area, scaleField(0.5, area)]
      : relativeModuli(read.bounded('nu', material.nu, POISSON_RATIO, points), d, plane).map((datum) =>
          sample(datum, points),
        );
    const field = multiplyFields(sample(E, points), stackFields(points.length / d, relative));
    bilinear.push({ form: stiffness, region, field });
    if (material.bodyForce) addForce(region, read.vector('body force', material.bodyForce));
  }

  for (const boundary of problem.boundaries) {
    const { displacement, traction, pressure } = boundary;
    const keys = ['group', 'displacement', 'traction', 'pressure'];
    const read = new EntryReader(mesh, parameterSpace, 'boundary', boundary, keys);
    const blocks = fixedCells(mesh, boundary);
    for (const [component, value] of (displacement ? read.vector('displacement', displacement) : []).entries()) {
      if (value) conditions.push({ blocks, component, value });
    }
    if (traction)
      addForce(new Region(mesh, loadedFacets(mesh, boundary), quadrature), read.vector('traction', traction));
    if (pressure !== undefined) {
      const region = new Region(mesh, loadedFacets(mesh, boundary, { outward: true }), quadrature);
      const inward = constantField(() => region.normals(load).map((normal) => -normal));
      const field = multiplyFields(sample(read.scalar('pressure', pressure), region.points(load)), inward);
      linear.push({ form: load, region, field });
    }
  }
  const space = new FunctionSpace(mesh, d);
  return { assembler: new Assembler(space), bilinear, linear, dirichlet: dirichletData(space, conditions, sample) };
}
