import { withPlace } from '@mor/core';
import type { Check } from './check.js';
import { aboutTerm } from './terms.js';

/** Nobody turns a load through more than two full circles. */
const MAX_RADIANS = 4 * Math.PI + 0.1;
const BARE_ANGLE = /\b(?:sin|cos|tan)\(\s*[-+]?\s*([\p{L}\p{N}_.]+)\s*\)/gu;
const GIVES_RADIANS = /\b(?:pi|a(?:rc)?(?:sin|cos|tan2?))\b/;
const CONVERTS = /\b(?:degrees|rad2deg|180|360|90|57\.[23]\d*)\b/;

/** An angle in degrees, where `sin`, `cos` or `tan` takes radians; and the reverse for the `angle` of a material. */
export const degreesAsRadians: Check = {
  problem({ statement, space }, _study, log) {
    if (!statement) return;
    const { bilinear, linear, imposed, sliding } = statement.weakForm;
    for (const term of [...bilinear, ...linear, ...imposed, ...sliding]) {
      const turn = term.data.values.find(({ key }) => key === 'angle')?.given;
      if (typeof turn === 'string' && GIVES_RADIANS.test(turn) && !CONVERTS.test(turn)) {
        const text = `angle of ${term.entry.name} is in degrees, but "${turn}" gives radians. Write "degrees(${turn})".`;
        log.warn(withPlace(text, term.entry.placeOf('angle') ?? {}));
      }
      const text = term.data.values.map(({ given }) => (typeof given === 'string' ? given : '')).join();
      for (const [, angle] of text.matchAll(BARE_ANGLE)) {
        const largest = Math.max(
          ...(space.parameters.has(angle) ? space.ranges[angle] : [Number(angle)]).map(Math.abs),
        );
        if (largest > MAX_RADIANS)
          log.warn(
            aboutTerm(
              term,
              `takes ${angle} as an angle in radians, up to ${largest}. For degrees, write ${angle} * pi / 180.`,
            ),
          );
      }
    }
  },
};
