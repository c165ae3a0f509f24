import type { ParameterSpace } from '@mor/functions';
import { type CellBlock, referenceElement } from '@mor/mesh';
import { selectCells } from '@mor/mesh/internal';
import { subspace } from '../fem/interpolation.js';
import { nodalNormals } from '../fem/nodal-normals.js';
import type { ParametricIntegral, WeakForm } from '../fem/weak-form.js';

const CHECKED_CORNERS = 32;

/** A direction in which a support or a spring resists the motion of a node. */
export interface Hold {
  readonly node: number;
  readonly normal: ArrayLike<number>;
  /** How far, in radians, that may be from the true direction, as on a curved wall. */
  readonly slack: number;
}

/** All that holds a body at every value of the parameters. */
export function holdsOf({ assembler: { space }, bilinear, dirichlet }: WeakForm, ranges: ParameterSpace): Hold[] {
  const { mesh } = space;
  const d = mesh.dimension;
  const axes = Array.from({ length: d }, (_, i) => Array.from({ length: d }, (_, k) => Number(k === i)));
  const along = (node: number, axis: number): Hold => ({ node, normal: axes[axis], slack: 0 });
  const springs = bilinear.filter(({ region }) => referenceElement(region.blocks[0].type).dimension < d);
  const ofSprings = springs.flatMap((spring): Hold[] => {
    // A spring with one stiffness acts along the normal.
    if (spring.form.width === d)
      return axes.flatMap((_, i) =>
        Array.from(space.nodesIn(stiffFacets(spring, i, ranges)), (node) => along(node, i)),
      );
    const { nodes, normals, slack } = nodalNormals(mesh, stiffFacets(spring, 0, ranges));
    return Array.from(nodes, (node, i) => ({ node, normal: normals.subarray(i * d, (i + 1) * d), slack }));
  });
  const fixed = Array.from(dirichlet.constraints.dofs, (dof) => along(Math.floor(dof / d), dof % d));
  return [...fixed, ...(dirichlet.oblique?.sliders ?? []), ...ofSprings];
}

/** The facets on which one entry of a spring's data is above 0 at all corners of the ranges. */
function stiffFacets({ form, region, field }: ParametricIntegral, entry: number, ranges: ParameterSpace): CellBlock[] {
  const samples = subspace(ranges, field.parameters)
    .corners({ limit: CHECKED_CORNERS })
    .map((mu) => field.evaluate(mu));
  let at = 0;
  return region.blocks.flatMap((block) => {
    const length = region.dataRule(block, form).weights.length * form.width;
    const isStiff = (data: Float64Array): boolean =>
      data.subarray(at, at + length).some((k, i) => i % form.width === entry && k > 0);
    const kept: number[] = [];
    const count = block.connectivity.length / referenceElement(block.type).nodeCount;
    for (let facet = 0; facet < count; facet++, at += length) if (samples.every(isStiff)) kept.push(facet);
    return selectCells([block], Int32Array.from(kept));
  });
}
