import type { Cell } from './cell.js';
import { supportOf } from './polytopes.js';
import type { ShapeFunctions } from './shapes.js';

/**
 * The quadratic functions of a solid with nodes on its edges only: the serendipity family. They are
 * those of the `complete` cell, with the function of each centre shared out among the corners and edges around it.
 */
export function withoutCentres({ polytope, nodes, shapes }: Cell): ShapeFunctions {
  const count = polytope.vertices.length + polytope.edges.length;
  const supports = nodes.map((xi) => supportOf(polytope, xi));
  const shares = supports.flatMap((around, centre) =>
    supports.slice(0, centre < count ? 0 : count).flatMap((own, a) => {
      const isAround = own.every((vertex) => around.includes(vertex));
      return isAround ? { a, centre, share: own.length === 1 ? -1 / 4 : 2 / around.length } : [];
    }),
  );
  const all = new Float64Array(3 * nodes.length);
  const shareOut = (width: number, out: Float64Array): void => {
    for (let i = 0; i < width * count; i++) out[i] = all[i];
    for (const { a, centre, share } of shares) {
      for (let k = 0; k < width; k++) out[width * a + k] += share * all[width * centre + k];
    }
  };
  return {
    shape(xi, out) {
      shapes.shape(xi, all);
      shareOut(1, out);
    },
    gradient(xi, out) {
      shapes.gradient(xi, all);
      shareOut(3, out);
    },
  };
}
