import type { Mu, ParameterSpace } from '@mor/functions';
import { type CellType, referenceElement } from '@mor/mesh';
import { loadForm } from '../fem/forms.js';
import { subspace } from '../fem/interpolation.js';
import { connectedParts, partWithout } from '../fem/parts.js';
import { integralsAt, parametersOf } from '../fem/weak-form.js';
import type { TracedWeakForm } from '../physics/weak-form.js';

const CHECKED_CORNERS = 32;

/**
 * Names a piece of the body whose level of temperature nothing fixes, and the values of the film coefficients'
 * parameters there. That is judged at the centre of the parameter space or, with `everywhere`, at its corners.
 */
export function floatingPart(
  { assembler, bilinear, dirichlet }: TracedWeakForm,
  whole: ParameterSpace,
  { everywhere }: { everywhere: boolean },
): { part: string; mu: Mu } | undefined {
  const { space } = assembler;
  const parts = connectedParts(space);
  const { fixed } = dirichlet.constraints;
  if (partWithout(space, parts, (node) => fixed[node] === 1) === undefined) return undefined;

  // A source that falls with the temperature acts as convection does.
  const isOnBoundary = (type: CellType): boolean => referenceElement(type).dimension < space.mesh.dimension;
  const convection = bilinear
    .filter(({ region, data }) => isOnBoundary(region.blocks[0].type) || data.values[0]?.key === 'source')
    .map((integral) => ({ ...integral, form: loadForm() }));
  const ranges = subspace(whole, parametersOf(convection));
  for (const mu of everywhere ? ranges.corners({ limit: CHECKED_CORNERS }) : [ranges.center()]) {
    const exchange = assembler.vector(integralsAt(convection, mu));
    const part = partWithout(space, parts, (node) => fixed[node] === 1 || exchange[node] > 0);
    if (part) return { part, mu };
  }
  return undefined;
}
