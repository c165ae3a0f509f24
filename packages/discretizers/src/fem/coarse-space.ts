import { CsrMatrix } from '@mor/linalg';
import type { CoarseSpace } from '@mor/linalg/internal';
import { type CellType, type ReferenceElement, referenceElement } from '@mor/mesh';
import { type FunctionSpace, indicesOf } from './function-space.js';

/** The cell of order 1 with a given dimension and number of vertices. */
const LINEAR_CELLS: readonly CellType[] = ['line2', 'tri3', 'quad4', 'tet4', 'hex8', 'prism6'];
/** A shape function below this at a node vanishes there, but for rounding. */
const VANISHING = 1e-12;

/** The functions of order 1 within a space of higher order. They vanish on the unknowns that are `fixed`. */
export function coarseSpace(space: FunctionSpace, fixed: Uint8Array): CoarseSpace | undefined {
  const { mesh, components, nodeCount, size } = space;
  const isCorner = new Uint8Array(nodeCount);
  // For each node, the corners of one cell that holds it, and their shape functions there.
  const corners = new Array<Int32Array | undefined>(nodeCount);
  const shapes = new Array<Float64Array>(nodeCount);
  for (const block of mesh.blocks) {
    const element = referenceElement(block.type);
    const table = linearShapesAtNodes(element);
    if (!table) return undefined;
    const nodes = space.nodesOf(block);
    for (let first = 0; first < nodes.length; first += element.nodeCount) {
      for (let a = 0; a < element.nodeCount; a++) {
        const node = nodes[first + a];
        if (a < element.vertexCount) isCorner[node] = 1;
        if (corners[node]) continue;
        corners[node] = nodes.subarray(first, first + element.vertexCount);
        shapes[node] = table[a];
      }
    }
  }

  const cornerNodes = indicesOf(isCorner);
  const numbers = new Int32Array(nodeCount);
  cornerNodes.forEach((node, k) => (numbers[node] = k));
  const [rows, columns, values]: number[][] = [[], [], []];
  for (let dof = 0; dof < size; dof++) {
    const node = Math.floor(dof / components);
    const component = dof % components;
    const around = corners[node];
    if (fixed[dof] || !around) continue;
    for (let v = 0; v < around.length; v++) {
      if (Math.abs(shapes[node][v]) < VANISHING || fixed[around[v] * components + component]) continue;
      rows.push(dof);
      columns.push(numbers[around[v]] * components + component);
      values.push(shapes[node][v]);
    }
  }
  return {
    prolongation: CsrMatrix.fromTriplets(size, cornerNodes.length * components, rows, columns, values),
    components,
    order: mesh.order,
    dimension: mesh.dimension,
    points: space.coordinates(cornerNodes),
  };
}

/** For each node of an element, the values there of the shape functions of order 1. */
function linearShapesAtNodes({
  dimension,
  vertexCount,
  nodeCount,
  nodes,
}: ReferenceElement): Float64Array[] | undefined {
  const linear = LINEAR_CELLS.map((type) => referenceElement(type)).find(
    (element) => element.dimension === dimension && element.vertexCount === vertexCount,
  );
  if (!linear) return undefined;
  return Array.from({ length: nodeCount }, (_, a) => {
    const values = new Float64Array(vertexCount);
    linear.shape(nodes.subarray(a * dimension, (a + 1) * dimension), values);
    return values;
  });
}
