import { atMu, extentOf } from '../describe.js';
import type { Check } from './check.js';
import { largestSize, probesOf, worstOf } from './probes.js';

/** No material carries a mean stress of so many times its largest modulus. */
const ABSURD = 3;

/** Loads and moduli in different units, under a nonlinear law. Newton's method would fail as if the body buckled. */
export const loadScale: Check = {
  problem({ statement, mesh, model, physics }, { toml }, log) {
    if (!statement || !mesh || model.linear || physics?.kind === 'heat') return;
    const { bilinear, dirichlet } = statement.weakForm;
    const section = Math.max(...extentOf(mesh)) ** (mesh.dimension - 1);
    const worst = worstOf(probesOf(statement.space), (mu) => {
      const load = dirichlet.constraints.clear(model.rhs.asRangeArray(model.rhs.parameters.pick(mu)).toArray().slice());
      const modulus = Math.max(...bilinear.map(({ field }) => largestSize(field.evaluate(mu))));
      return { size: load.reduce((sum, force) => sum + Math.abs(force), 0) / (section * modulus) };
    });
    if (!worst || worst.size <= ABSURD) return;
    const text =
      `the loads stress the body by ${worst.size.toPrecision(2)} times its stiffness or more${atMu(worst.mu)}. ` +
      'Check that E, the loads and the mesh are in one system of units, such as MPa, N and mm.';
    log.warn(toml.message(['material'], text));
  },
};
