import type { Check } from './check.js';
import { largestSize } from './probes.js';
import { aboutTerm, type Term } from './terms.js';

const USES_POSITION = /(?<![\p{L}\p{N}_])[xyz](?![\p{L}\p{N}_])/u;

/** A load whose formula selects no point, and a job in which nothing drives the solution. */
export const vanishingLoad: Check = {
  problem({ statement, physics }, { toml }, log) {
    if (!statement) return;
    const { linear, dirichlet } = statement.weakForm;
    const vanishing = linear.filter(vanishes);
    const missed = vanishing.filter(({ data }) =>
      data.values.some(({ given }) => typeof given === 'string' && USES_POSITION.test(given)),
    );
    for (const term of missed)
      log.warn(
        aboutTerm(
          term,
          "is zero wherever the mesh takes it. Check its formula against the mesh's extent, or mesh finer where it acts.",
        ),
      );

    const isMoved = [dirichlet, dirichlet.oblique].some((given) => given && given.values.terms()?.length !== 0);
    const isDriven = vanishing.length < linear.length || isMoved || statement.initial;
    // A temperature of zero still strains a body whose reference is another.
    const isHeatHalf = physics?.kind === 'heat' && toml.value('physics', 'kind') !== 'heat';
    if (!isDriven && !isHeatHalf && missed.length === 0)
      log.warn(toml.message([], 'every load and imposed value is zero, so the solution is zero too. Add a load.'));
  },
};

function vanishes({ field, isStandIn }: Term): boolean {
  if (isStandIn) return false;
  return field.terms()?.every(({ values }) => largestSize(values()) === 0) ?? false;
}
