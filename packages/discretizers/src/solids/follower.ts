// Pressure that follows the deformed surface. The dead pressure stays among the loads, and a kernel adds the difference.
import { ComputationError } from '@mor/core';
import { type Mu, Parameters } from '@mor/functions';
import type { Integral } from '../fem/assembler.js';
import { KernelTerm } from '../fem/kernel-term.js';
import type { NonlinearTerm, StandIns, Terms } from '../physics/terms.js';
import type { ElasticBoundary, ElasticityProblem } from './problem.js';
import { lawOf } from './saved-body.js';

/** Adds the kernel of a boundary that has `follow`. The result takes its dead pressure. */
export function following(
  facets: Terms,
  body: Pick<ElasticityProblem, 'law' | 'plane'> & { dimension: number },
): StandIns {
  const { pressure } = facets.given as ElasticBoundary;
  const refuse = (reason: string): never => facets.refuse(`has follow, ${reason}.`, 'follow');
  if (pressure === undefined)
    return refuse('but no pressure. Only a pressure can follow the surface: give one, or remove follow');
  if (lawOf(body).name === 'linear')
    refuse('which needs a nonlinear law. Give one, such as "neo-hookean", or remove follow');
  if (body.dimension === 1) refuse('but the section of a bar does not change. Remove follow');
  if (body.plane === 'stress')
    refuse(
      'which plane stress does not support, since the edge grows thinner. Use plane strain or a 3D mesh, or remove follow',
    );
  return facets.nonlinear('follower', { pressure }, { onTop: true });
}

/** What all following pressures of a body add to its residual, for a `share` of the load. */
export class Followers {
  readonly parameters: Parameters;
  private readonly terms: readonly KernelTerm[];

  constructor(integrals: readonly NonlinearTerm[], components: number) {
    this.parameters = Parameters.merge(...integrals.map(({ parameters }) => parameters));
    this.terms = integrals.map((integral) => KernelTerm.of(integral, components, integral.entry.space.parameters));
  }

  addForces(u: Float64Array, mu: Mu, share: number, out: Float64Array): void {
    for (const term of this.terms) {
      const fault = term.addForces(u, this.parameters.pick(mu), share, out);
      if (fault !== undefined) throw new ComputationError(`The pressure has no force: ${fault}.`);
    }
  }

  tangents(u: Float64Array, mu: Mu, share: number): Integral[] {
    return this.terms.map((term) => term.tangent(u, this.parameters.pick(mu), share));
  }
}
