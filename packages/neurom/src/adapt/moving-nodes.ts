import { Assembler, Constraints, diffusionForm, FunctionSpace, type Group, Region } from '@mor/discretizers';
import { sparseCholesky } from '@mor/linalg';
import { type CellType, CellValues, Mesh, referenceElement } from '@mor/mesh';

/** A cell is pushed back once it has shrunk to this share of its first measure. */
const SMALL = 0.02;
/** The push, as a share of the energy per cell. */
const STRENGTH = 1e-3;

/** The cost of an element that has `ratio` times its first measure, and its derivative. It is infinite at 0. */
export function shrinkCost(ratio: number): [cost: number, slope: number] {
  if (ratio >= SMALL) return [0, 0];
  if (!(ratio > 0)) return [Infinity, 0];
  const excess = SMALL / ratio - 1;
  return [STRENGTH * excess ** 3, (-3 * STRENGTH * excess ** 2 * SMALL) / ratio ** 2];
}

/**
 * The motions of a mesh that keep its domain: inner vertices move, and the other nodes of a cell follow them.
 * A barrier keeps cells from folding.
 */
export class MovingNodes {
  /** 1 for each node that moves by itself. */
  readonly free: Uint8Array;
  /** For each node of order 2 that moves: itself, and then the vertices whose mean motion it has. */
  private readonly followers: number[][] = [];
  private readonly geometry: { dimension: number; nodes: Float64Array };
  private readonly blocks: { connectivity: Int32Array; values: CellValues; initial: Float64Array }[];

  /** Cells are judged small against their size on the nodes `reference`. */
  constructor(
    private readonly mesh: Mesh,
    held: readonly Group[],
    reference = mesh.nodes,
  ) {
    const free = (this.free = new Uint8Array(mesh.nodeCount).fill(1));
    for (const { connectivity } of mesh.boundary()) for (const node of connectivity) free[node] = 0;
    for (const group of held) for (const node of mesh.groupNodes(group)) free[node] = 0;
    this.geometry = { dimension: mesh.dimension, nodes: reference.slice() };
    this.blocks = mesh.blocks.map((block) => {
      const { connectivity } = block;
      const { nodeCount, vertexCount, edges, nodes, dimension, quadrature } = referenceElement(block.type);
      const weights = new Float64Array(vertexCount);
      const leadersOf = Array.from({ length: nodeCount - vertexCount }, (_, inner) => {
        referenceElement(LINEAR_TYPES[block.type]!).shape(nodes.subarray((vertexCount + inner) * dimension), weights);
        return edges[inner] ?? [...weights.keys()].filter((b) => weights[b] > 0);
      });
      for (let first = 0; first < connectivity.length; first += nodeCount) {
        for (let a = vertexCount; a < nodeCount; a++) {
          const node = connectivity[first + a];
          const leaders = leadersOf[a - vertexCount];
          if (free[node]) this.followers.push([node, ...leaders.map((b) => connectivity[first + b])]);
          free[node] = 0;
        }
      }
      // A curved cell folds first at one of its nodes.
      const rule =
        nodeCount === dimension + 1 ? quadrature(1) : { points: nodes, weights: new Float64Array(nodeCount) };
      const values = new CellValues(this.geometry, block, rule);
      const initial = new Float64Array(values.cellCount * values.pointCount);
      for (let cell = 0; cell < values.cellCount; cell++) {
        values.reinit(cell);
        initial.set(values.determinants, cell * values.pointCount);
      }
      return { connectivity, values, initial };
    });
  }

  /** Gives the followers their share of the vertices' motion, in place. */
  spread(motion: Float64Array): Float64Array {
    const d = this.mesh.dimension;
    for (const [node, ...leaders] of this.followers) {
      for (let k = 0; k < d; k++) {
        motion[node * d + k] = leaders.reduce((sum, leader) => sum + motion[leader * d + k], 0) / leaders.length;
      }
    }
    return motion;
  }

  /** The nodes after the free ones have moved by `shift`. */
  positions(shift: Float64Array): Float64Array {
    return this.spread(shift.slice()).map((motion, i) => this.mesh.nodes[i] + motion);
  }

  /** Turns a gradient in all nodes into that in the free ones, in place. */
  gather(gradient: Float64Array): Float64Array {
    const d = this.mesh.dimension;
    for (const [node, ...leaders] of this.followers) {
      for (const leader of leaders) {
        for (let k = 0; k < d; k++) gradient[leader * d + k] += gradient[node * d + k] / leaders.length;
      }
    }
    for (let node = 0; node < this.free.length; node++)
      if (!this.free[node]) gradient.fill(0, node * d, (node + 1) * d);
    return gradient;
  }

  /** The cost of small cells, for an energy of the size `unit`: `Infinity` if one is folded. Adds its gradient to `out`. */
  barrier(nodes: Float64Array, unit: number, out: Float64Array): number {
    const d = this.mesh.dimension;
    this.geometry.nodes.set(nodes);
    let total = 0;
    for (const { connectivity, values, initial } of this.blocks) {
      const { nodeCount, pointCount, determinants, gradient } = values;
      const weight = unit / (this.mesh.cellCount * pointCount);
      for (let cell = 0; cell < values.cellCount; cell++) {
        values.reinit(cell);
        for (let q = 0; q < pointCount; q++) {
          const ratio = determinants[q] / initial[cell * pointCount + q];
          if (ratio >= SMALL) continue;
          const [cost, slope] = shrinkCost(ratio);
          if (cost === Infinity) return Infinity;
          total += weight * cost;
          for (let i = 0; i < nodeCount * d; i++) {
            const node = connectivity[cell * nodeCount + Math.floor(i / d)];
            out[node * d + (i % d)] += weight * slope * ratio * gradient[q * nodeCount * d + i];
          }
        }
      }
    }
    return total;
  }

  /** For each node, the size of the smallest cell around it. */
  spacings(): Float64Array {
    const spacings = new Float64Array(this.mesh.nodeCount).fill(Infinity);
    const sizes = this.mesh.cellMeasures().map((measure) => measure ** (1 / this.mesh.dimension));
    forEachCellNode(this.mesh, (cell, node) => (spacings[node] = Math.min(spacings[node], sizes[cell])));
    return spacings;
  }

  /** Turns forces on the free nodes into their motion, as if the cells of `mesh` resisted it with these stiffnesses. */
  compliance(mesh: Mesh, stiffnesses: Float64Array): (forces: Float64Array) => Float64Array {
    const d = mesh.dimension;
    const { free } = this;
    const space = new FunctionSpace(mesh);
    const held = new Constraints(
      space,
      [...free.keys()].filter((node) => !free[node]),
    );
    const [form, region] = [diffusionForm(d), new Region(vertexMesh(mesh))];
    const laplacian = new Assembler(space).matrix([{ form, region, data: stiffnesses }], held.clearing());
    const solver = sparseCholesky(laplacian);
    return (forces) => {
      const motion = new Float64Array(forces.length);
      for (let k = 0; k < d; k++) {
        const component = Float64Array.from(free, (_, node) => forces[node * d + k]);
        solver.solve(component).forEach((value, node) => (motion[node * d + k] = free[node] ? value : 0));
      }
      return motion;
    };
  }
}

/** Visits each node of each cell. */
export function forEachCellNode({ blocks }: Mesh, visit: (cell: number, node: number) => void): void {
  let cell = 0;
  for (const { type, connectivity } of blocks) {
    const { nodeCount } = referenceElement(type);
    for (let first = 0; first < connectivity.length; first += nodeCount, cell++) {
      for (let a = 0; a < nodeCount; a++) visit(cell, connectivity[first + a]);
    }
  }
}

/** The cells at order 1, on the same nodes. */
function vertexMesh(mesh: Mesh): Mesh {
  if (mesh.order === 1) return mesh;
  const blocks = mesh.blocks.map(({ type, connectivity }) => {
    const { nodeCount, vertexCount } = referenceElement(type);
    return { type: LINEAR_TYPES[type]!, connectivity: connectivity.filter((_, i) => i % nodeCount < vertexCount) };
  });
  return new Mesh({ dimension: mesh.dimension, nodes: mesh.nodes, blocks });
}

const LINEAR_TYPES: Partial<Record<CellType, CellType>> = {
  line3: 'line2',
  tri6: 'tri3',
  quad8: 'quad4',
  quad9: 'quad4',
  tet10: 'tet4',
  hex20: 'hex8',
  hex27: 'hex8',
  prism15: 'prism6',
  prism18: 'prism6',
};
