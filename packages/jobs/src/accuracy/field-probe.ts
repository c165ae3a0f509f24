import { matrix, type Matrix, rowMajor } from '@mor/linalg';
import type { Mu } from '@mor/functions';
import { Mesh, referenceElement } from '@mor/mesh';
import type { FieldName, SurrogatePhysics } from '@mor/surrogate';
import type { FullProblem } from '../problem.js';
import { combinationsOf } from './quantities.js';

const COMPONENTS = { stress: ['sxx', 'syy', 'szz', 'sxy', 'syz', 'sxz'], flux: ['qx', 'qy', 'qz'] };
/** A larger mesh is read on evenly spread cells that have about so many nodes. */
const NODES = 1200;
/** So many cells of each group are read, however small it is. */
const CELLS_OF_A_GROUP = 8;

/** Reads all components of the stress or of the heat flux, at a cost that does not grow with the mesh. */
export class FieldProbe {
  /** Undefined for a problem that has neither field. */
  static of(problem: FullProblem, fieldNames: readonly FieldName[]): FieldProbe | undefined {
    const { mesh } = problem.data;
    for (const [kind, components] of Object.entries(COMPONENTS)) {
      const names = fieldNames.filter((name) => components.includes(name));
      if (mesh && names.length > 0) return new FieldProbe(kind, names, problem, mesh);
    }
    return undefined;
  }

  private readonly part: FullProblem;
  private readonly dofs: Int32Array;

  private constructor(
    /** "stress" or "flux". */
    readonly kind: string,
    private readonly names: readonly FieldName[],
    problem: FullProblem,
    whole: Mesh,
  ) {
    const { components = 1 } = problem.data;
    const { mesh, nodes } = spreadCells(whole);
    this.part = { ...problem, data: { ...problem.data, mesh, physics: physicsOn(nodes, problem.data.physics) } };
    this.dofs = new Int32Array(nodes.length * components).map(
      (_, i) => nodes[Math.floor(i / components)] * components + (i % components),
    );
  }

  /** The unknowns that the probe reads, of each row of `basis`. */
  restrict(basis: Matrix): Matrix {
    return columnsOf(basis, this.dofs);
  }

  /** The field of any combination of restricted rows, component after component. */
  on(restricted: Matrix): (coefficients: ArrayLike<number>, mu: Mu) => Float64Array {
    const modelOf = combinationsOf(this.part, restricted, []);
    const count = this.part.data.mesh!.nodeCount;
    return (coefficients, mu) => {
      const model = modelOf(coefficients);
      const field = new Float64Array(this.names.length * count);
      this.names.forEach((name, k) => model.field(name, mu, { out: field.subarray(k * count, (k + 1) * count) }));
      return field;
    };
  }
}

/** A computed temperature has a value for each node. */
function physicsOn(nodes: Int32Array, physics: SurrogatePhysics | undefined): SurrogatePhysics | undefined {
  if (physics?.kind !== 'elasticity' || !physics.heat) return physics;
  return { ...physics, heat: { ...physics.heat, basis: columnsOf(physics.heat.basis, nodes) } };
}

function columnsOf(basis: Matrix, columns: Int32Array): Matrix {
  const [rows, order] = basis.shape;
  const [all, part] = [rowMajor(basis), matrix(rows, columns.length)];
  for (let row = 0, at = 0; row < rows; row++)
    for (let i = 0; i < columns.length; i++) part.data[at++] = all[row * order + columns[i]];
  return part;
}

function spreadCells(mesh: Mesh): { mesh: Mesh; nodes: Int32Array } {
  const { dimension, nodeCount, cellCount, groups, blocks } = mesh;
  if (nodeCount <= NODES) return { mesh, nodes: Int32Array.from({ length: nodeCount }, (_, node) => node) };
  // Steps of the golden ratio fall in with no pattern of a structured mesh.
  const spread = (count: number, among: number): number[] =>
    Array.from({ length: count }, (_, i) => Math.floor(among * ((i * 0.6180339887498949) % 1)));
  const chosen = [
    ...spread(Math.ceil(NODES / referenceElement(blocks[0].type).nodeCount), cellCount),
    ...groups.flatMap(({ cells }) =>
      cells?.length ? spread(CELLS_OF_A_GROUP, cells.length).map((i) => cells[i]) : [],
    ),
  ];
  const cells = Int32Array.from(new Set(chosen)).sort();
  const tag = groups.reduce((most, group) => Math.max(most, group.tag), 0) + 1;
  const solids = groups.filter((group) => group.dimension === dimension);
  const marked = new Mesh({ ...mesh, groups: [...solids, { dimension, tag, name: '', blocks: [], cells }] });
  const group = marked.groups.at(-1)!;
  return { mesh: marked.restrictTo(group), nodes: marked.groupNodes(group) };
}
