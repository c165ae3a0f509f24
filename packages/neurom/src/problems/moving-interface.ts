import { ExpressionFunction, ExpressionParameterFunctional, LincombFunction, type Parameters } from '@mor/functions';
import type { Mesh } from '@mor/mesh';

/** Far finer than the modes of a moving jump can resolve, and few enough to train on quickly. */
const STRIPS = 64;

/**
 * An affine stand-in for `base + step * (x >= position)`: the body is cut into strips across x,
 * and the strip that holds the interface is stiffened by the share of it that lies to the right.
 */
export function stripModulus(
  mesh: Mesh,
  parameters: Parameters,
  { base, step, position }: { base: number; step: string; position: string },
): LincombFunction {
  const xs = mesh.nodes.filter((_, i) => i % mesh.dimension === 0);
  const left = xs.reduce((a, b) => Math.min(a, b));
  const width = (xs.reduce((a, b) => Math.max(a, b)) - left) / STRIPS;
  const edges = Array.from({ length: STRIPS + 1 }, (_, s) => left + s * width);
  const field = (text: string): ExpressionFunction => new ExpressionFunction(text, { dimDomain: mesh.dimension });
  const share = (s: number): string => `maximum(0, minimum(1, (${edges[s + 1]} - ${position}) / ${width}))`;
  const strips = edges.slice(1).map((_, s) => s);
  return new LincombFunction(
    [field('1'), ...strips.map((s) => field(`(x[0] >= ${edges[s]}) * (x[0] < ${edges[s + 1]})`))],
    [base, ...strips.map((s) => new ExpressionParameterFunctional(`${step} * ${share(s)}`, parameters))],
  );
}
