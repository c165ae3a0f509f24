import type { Statement } from '@mor/discretizers/internal';
import type { Check } from './check.js';
import { probesOf } from './probes.js';
import { aboutTerm, type Term } from './terms.js';

/** What is left of a pressure along a plane support is rounding. */
const NEGLIGIBLE = 1e-9;

/** A load, flux or convection on nodes whose values are imposed: the support takes all of it. */
export const loadOnSupport: Check = {
  problem({ statement }, _study, log) {
    if (!statement) return;
    const { bilinear, linear, assembler } = statement.weakForm;
    const { components } = assembler.space;
    const cure = 'Put it on another group, or free those nodes.';
    for (const term of [...bilinear.filter(({ entry }) => entry.kind === 'boundary'), ...linear]) {
      // A thermal strain that supports hold back gives a stress all the same.
      if (term.data.values[0]?.key === 'expansion') continue;
      const held = heldComponents(term, statement);
      if (held.length === 0) continue;
      const sizes = linear.includes(term) ? sizesByComponent(term, statement) : [1];
      const loaded = [...sizes.keys()].filter((i) => sizes[i] > NEGLIGIBLE * Math.max(...sizes));
      const lost = loaded.filter((i) => held.includes(i));
      if (lost.length === 0 || (term.data.needsNormal && lost.length < loaded.length)) continue;
      const along = lost.length < loaded.length ? ` along ${lost.map((i) => 'xyz'[i]).join(' and ')}` : '';
      const what = components > 1 ? 'displacement' : 'value';
      log.warn(aboutTerm(term, `has no effect${along}, since the ${what} is imposed on all its nodes. ${cure}`));
    }
  },
};

/** The components that are imposed on every node of a term. */
function heldComponents({ region }: Term, { weakForm: { assembler, dirichlet } }: Statement): number[] {
  const { components } = assembler.space;
  const { fixed } = dirichlet.constraints;
  const isHeld = (i: number): boolean =>
    region.blocks.every(({ connectivity }) => connectivity.every((node) => fixed[node * components + i] === 1));
  return [...Array(components).keys()].filter(isHeld);
}

function sizesByComponent({ form, region, field }: Term, { weakForm: { assembler }, space }: Statement): number[] {
  const sizes = new Array<number>(assembler.space.components).fill(0);
  for (const mu of probesOf(space)) {
    const load = assembler.vector([{ form, region, data: field.evaluate(mu) }]);
    load.forEach((value, dof) => (sizes[dof % sizes.length] += Math.abs(value)));
  }
  return sizes;
}
