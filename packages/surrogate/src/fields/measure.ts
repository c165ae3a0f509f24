import { ExpressionParameterFunctional, type Parameters } from '@mor/functions';
import { type CellBlock, CellValues, type Mesh, type QuadratureRule } from '@mor/mesh';
import type { SurrogatePhysics } from '../data.js';

/** A node lies on the axis of revolution if its radius is below this share of the mesh's extent. */
const ON_AXIS = 1e-8;

/** The radius up to which a node of an axisymmetric mesh counts as on the axis. */
export function axisTolerance(mesh: Mesh): number {
  const [low, high] = mesh.bounds();
  return ON_AXIS * Math.max(...high.map((x, k) => x - low[k]));
}

/** How much of the body an area or a length of the mesh stands for: 1, a thickness, or the ring 2πx. */
export class Measure {
  /** Whether the body is one of revolution about the y axis. */
  readonly revolved: boolean;
  /** The factor of every integral, at flat parameter values. It cancels in a mean. */
  readonly thickness: (mu: Float64Array) => number;

  constructor(
    private readonly mesh: Mesh,
    physics: SurrogatePhysics | undefined,
    parameters: Parameters,
  ) {
    const thickness = physics?.thickness;
    this.revolved = physics?.plane === 'axisymmetric';
    this.thickness =
      thickness === undefined ? () => 1 : new ExpressionParameterFunctional(thickness, parameters).compile(parameters);
  }

  /** A workspace whose weights are those of the ring, if the body is revolved. */
  cellValues(block: CellBlock, rule: QuadratureRule): CellValues {
    return new (this.revolved ? RingValues : CellValues)(this.mesh, block, rule);
  }

  /** The measure for a mean over some blocks. The axis has no area, so a mean along it goes by length. */
  forMean(blocks: readonly CellBlock[]): Pick<Measure, 'cellValues'> {
    if (!this.revolved) return this;
    const { mesh } = this;
    const tolerance = axisTolerance(mesh);
    const isAxis = blocks.every(({ connectivity }) => connectivity.every((node) => mesh.nodes[2 * node] <= tolerance));
    return isAxis ? { cellValues: (block, rule) => new CellValues(mesh, block, rule) } : this;
  }
}

class RingValues extends CellValues {
  override reinit(cell: number): void {
    super.reinit(cell);
    for (let q = 0; q < this.pointCount; q++) this.weights[q] *= 2 * Math.PI * this.points[2 * q];
  }
}
