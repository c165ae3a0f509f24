import type { Mu } from '@mor/functions';
import { type CellBlock, type CellValues, type Mesh, referenceElement } from '@mor/mesh';
import { NodeSetIndex } from '@mor/mesh/internal';
import type { Integral } from './assembler.js';
import { integralsAt, type WeakForm } from './weak-form.js';

/** For each of some nodal vectors u, each cell's share of a(u, u). Terms on the boundary are left out. */
export function cellEnergies(weakForm: WeakForm, vectors: readonly Float64Array[], mu: Mu): Float64Array[] {
  const { mesh, components } = weakForm.assembler.space;
  const energies = vectors.map(() => new Float64Array(mesh.cellCount));
  const numbersOf = cellNumbering(mesh);
  const isInside = ({ region }: Pick<Integral, 'region'>): boolean =>
    referenceElement(region.blocks[0].type).dimension === mesh.dimension;
  for (const { form, region, data } of integralsAt(weakForm.bilinear.filter(isInside), mu)) {
    const perPoint = region.isCentred(form) ? 0 : form.width;
    let at = 0;
    for (const block of region.blocks) {
      const cell = region.cellValues(block, form);
      const field = new FieldAsShapes(cell, components, mesh.dimension);
      const local = new Float64Array(components ** 4);
      numbersOf(block).forEach((number, index) => {
        cell.reinit(index);
        vectors.forEach((u, v) => {
          field.read(u, block.connectivity, index * cell.nodeCount);
          local.fill(0);
          for (let q = 0; q < cell.pointCount; q++) form.add(field.values, q, data!, at + q * perPoint, local);
          // Component i of the field is "shape function" i with a unit coefficient in direction i.
          for (let i = 0; i < components; i++) {
            for (let j = 0; j <= (form.symmetric ? i : components - 1); j++) {
              const entry = local[(i * components ** 2 + j) * (components + 1)];
              energies[v][number] += form.symmetric && i !== j ? 2 * entry : entry;
            }
          }
        });
        at += perPoint * cell.pointCount || form.width;
      });
    }
  }
  return energies;
}

/** A cell whose shape functions are the components of one field, so that a form gives its energy with no cell matrix. */
class FieldAsShapes {
  readonly values: CellValues;
  private readonly nodal: Float64Array;

  constructor(
    private readonly cell: CellValues,
    private readonly components: number,
    private readonly dimension: number,
  ) {
    const { pointCount, weights, determinants, points, normals } = cell;
    const shape = new Float64Array(pointCount * components);
    const gradient = new Float64Array(shape.length * dimension);
    const nodeCount = components;
    this.nodal = new Float64Array(cell.nodeCount);
    this.values = { pointCount, nodeCount, shape, gradient, weights, determinants, points, normals } as CellValues;
  }

  read(u: Float64Array, connectivity: Int32Array, first: number): void {
    const { cell, components: c, dimension: d } = this;
    const { nodeCount: n, pointCount } = cell;
    const { shape: shapes, gradient: gradients } = cell;
    const { shape, gradient } = this.values;
    const { nodal } = this;
    for (let i = 0; i < c; i++) {
      for (let a = 0; a < n; a++) nodal[a] = u[connectivity[first + a] * c + i];
      for (let q = 0; q < pointCount; q++) {
        // prettier-ignore
        let value = 0, x = 0, y = 0, z = 0;
        for (let a = 0, at = q * n * d; a < n; a++, at += d) {
          value += nodal[a] * shapes[q * n + a];
          x += nodal[a] * gradients[at];
          if (d > 1) y += nodal[a] * gradients[at + 1];
          if (d > 2) z += nodal[a] * gradients[at + 2];
        }
        const to = (q * c + i) * d;
        shape[q * c + i] = value;
        gradient[to] = x;
        if (d > 1) gradient[to + 1] = y;
        if (d > 2) gradient[to + 2] = z;
      }
    }
  }
}

/** Finds the numbers that the cells of a block have in the mesh. */
function cellNumbering(mesh: Mesh): (block: CellBlock) => Int32Array {
  const index = new NodeSetIndex(mesh.cellCount, 4);
  const numbersOf = ({ type, connectivity }: CellBlock): Int32Array => {
    const { nodeCount, vertexCount } = referenceElement(type);
    const vertices = [0, 1, 2, 3].slice(0, vertexCount);
    return new Int32Array(connectivity.length / nodeCount).map((_, i) =>
      index.add(connectivity, i * nodeCount, vertices),
    );
  };
  mesh.blocks.forEach(numbersOf);
  return numbersOf;
}
