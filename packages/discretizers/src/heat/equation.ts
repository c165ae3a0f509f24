import { checkKeys } from '@mor/core';
import type { ParameterSpace } from '@mor/functions';
import type { CellBlock } from '@mor/mesh';
import { diffusionForm, type Form, massForm } from '../fem/forms.js';
import { cellsOfMaterials, fixedCells, inEntry, loadedFacets } from '../fem/groups.js';
import { POSITIVE, type Range } from '../fem/ranges.js';
import { type QuadratureOption, Region } from '../fem/region.js';
import type { CellTerms, FacetTerms, ScalarEquation } from '../fem/scalar-equation.js';
import { EntryReader } from '../fem/values.js';
import type { HeatProblem } from './problem.js';

const NOT_NEGATIVE: Range = { low: 0, closed: true, high: Infinity, advice: 'It must not be negative' };

/** Reads and checks the materials and boundaries of a heat problem. `space` includes the time. */
export function heatEquation(
  problem: HeatProblem,
  space: ParameterSpace,
  quadrature: QuadratureOption,
): ScalarEquation {
  const { mesh, time } = problem;
  const pointsOf = (blocks: readonly CellBlock[], form: Form): Float64Array =>
    new Region(mesh, blocks, quadrature).points(form);

  const cells = cellsOfMaterials(mesh, problem.materials).map(({ material, blocks }): CellTerms => {
    const read = new EntryReader(mesh, space, 'material', material, ['group', 'conductivity', 'source', 'capacity']);
    const diffusion = read.bounded(
      'conductivity',
      material.conductivity,
      POSITIVE,
      pointsOf(blocks, diffusionForm(mesh.dimension)),
    );
    const capacity = time && read.bounded('capacity', material.capacity ?? 1, POSITIVE, pointsOf(blocks, massForm()));
    if (capacity?.parameters.has('t'))
      read.refuse('has a capacity that depends on t, which is not supported. Remove t from it.');
    return { blocks, diffusion, capacity, source: read.optional('source', material.source) };
  });

  const facets: FacetTerms[] = [];
  const dirichlet = problem.boundaries.flatMap((boundary) => {
    const { temperature, flux, convection } = boundary;
    const read = new EntryReader(mesh, space, 'boundary', boundary, ['group', 'temperature', 'flux', 'convection']);
    const fixed = fixedCells(mesh, boundary);
    if (flux !== undefined) facets.push({ blocks: loadedFacets(mesh, boundary), inflow: read.scalar('flux', flux) });
    if (convection) {
      inEntry(boundary, '', () => checkKeys(`convection of ${read.name}`, 'key', convection, ['h', 'ambient']));
      const blocks = loadedFacets(mesh, boundary);
      const h = read.bounded('h', convection.h, NOT_NEGATIVE, pointsOf(blocks, massForm()));
      facets.push({ blocks, robin: [h, read.scalar('ambient', convection.ambient)] });
    }
    return temperature === undefined ? [] : { blocks: fixed, value: read.scalar('temperature', temperature) };
  });
  return { mesh, cells, facets, dirichlet };
}
