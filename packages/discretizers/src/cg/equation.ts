import { InputError } from '@mor/core';
import { ConstantFunction, type DataFunction } from '@mor/functions';
import { connectedParts, partWithout } from '../fem/parts.js';
import { type Datum, datumOf } from '../fem/sampling.js';
import type { ScalarEquation, ScalarWeakForm } from '../fem/scalar-equation.js';
import type { DiscreteDomain } from '../problems/domain.js';
import type { StationaryProblem } from '../problems/stationary-problem.js';

/** The terms of a problem on a meshed domain. With `transient`, ∂u/∂t is one of them. */
export function cgEquation(
  problem: StationaryProblem,
  { mesh, boundary }: DiscreteDomain,
  { transient = false } = {},
): ScalarEquation {
  const nonlinear = (['nonlinearAdvection', 'nonlinearReaction'] as const).find((term) => problem[term]);
  if (nonlinear) {
    throw new InputError(
      `Finite elements take linear problems only, and this one has a ${nonlinear}. ` +
        `Use discretize${transient ? 'Instationary' : 'Stationary'}Fv.`,
    );
  }
  const datum = (what: string, f: DataFunction | undefined): Datum | undefined => f && datumOf(f, what);
  const { dimension } = mesh;
  const advection = datum('advection', problem.advection);
  const [c, g] = problem.robinData?.map((f, i) => datumOf(f, `robinData[${i}]`)) ?? [];
  const outflow = { dimension: dimension - 1, tag: 0, name: 'outflow', blocks: boundary.outflow };
  return {
    mesh,
    cells: [
      {
        blocks: mesh.blocks,
        capacity: transient ? datum('capacity', new ConstantFunction(1, { dimDomain: dimension })) : undefined,
        diffusion: datum('diffusion', problem.diffusion),
        advection,
        reaction: datum('reaction', problem.reaction),
        source: datum('rhs', problem.rhs),
      },
    ],
    facets: [
      { blocks: boundary.neumann, outflow: datum('neumannData', problem.neumannData) },
      { blocks: boundary.robin, robin: problem.robinData && [c, g] },
      { blocks: advection && boundary.outflow.length > 0 ? mesh.orientOutward(outflow) : [], advection },
    ],
    dirichlet: [{ blocks: boundary.dirichlet, value: datum('dirichletData', problem.dirichletData) }],
  };
}

/** Throws if a stationary problem cannot have a unique solution, which rounding could hide from the solver. */
export function checkDetermined(
  problem: StationaryProblem,
  { boundary }: DiscreteDomain,
  weakForm: ScalarWeakForm,
): void {
  if (problem.reaction) return;
  if (!problem.diffusion && !problem.advection) {
    throw new InputError('The problem has no term in u. Give it a diffusion, an advection or a reaction.');
  }
  const { space } = weakForm.assembler;
  const anchors = [
    ...boundary.dirichlet,
    ...(problem.robinData ? boundary.robin : []),
    ...(problem.advection ? boundary.outflow : []),
  ];
  const anchored = new Set(space.nodesIn(anchors));
  const part = partWithout(space, connectedParts(space), (node) => anchored.has(node));
  if (part === undefined) return;
  throw new InputError(
    `${part} has no Dirichlet or Robin side and there is no reaction, so the stationary solution is not determined. ` +
      'Add one of them.',
  );
}
