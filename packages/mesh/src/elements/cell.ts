import type { Polytope } from './polytopes.js';
import type { ShapeFunctions } from './shapes.js';

/** All that is known of one kind of cell. Its nodes are in Gmsh's order, vertices first. */
export interface Cell<Type extends string = string> {
  readonly type: Type;
  /** The reference domain, with its quadrature rules. */
  readonly polytope: Polytope;
  readonly order: number;
  /** The reference coordinates of each node. */
  readonly nodes: readonly (readonly number[])[];
  readonly shapes: ShapeFunctions;
  /** Each is a cell of its own type, whose normal points outward. */
  readonly faces: readonly { readonly type: Type; readonly nodes: readonly number[] }[];
  /** The node order that turns the cell over. */
  readonly mirrored: readonly number[];
  /** Gmsh's element type. */
  readonly msh: number;
  /** VTK's cell type, and the node that goes to each of VTK's places. Some cubic cells are never written. */
  readonly vtk: { readonly code: number; readonly nodes: readonly number[] } | undefined;
}

interface CellDefinition<Type extends string> extends Pick<Cell<Type>, 'type' | 'polytope' | 'order' | 'msh'> {
  /** The nodes after the vertices. */
  readonly innerNodes?: readonly (readonly number[])[];
  /** From the flat coordinates of all nodes. By default, the polytope's linear functions. */
  readonly shapes?: (nodes: Float64Array) => ShapeFunctions;
  /** One cell for each shape of face that the polytope has. */
  readonly faceCells: readonly Cell<Type>[];
  /** `nodes` is needed only where VTK's order is not Gmsh's. */
  readonly vtk?: { readonly code: number; readonly nodes?: readonly number[] };
}

/** Completes a cell: the nodes of its faces and of its mirror image follow from where the nodes lie. */
export function defineCell<const Type extends string, Face extends string = never>(
  definition: Omit<CellDefinition<Type>, 'faceCells'> & Pick<CellDefinition<Face>, 'faceCells'>,
): Cell<Type | Face> {
  const { type, polytope, order, innerNodes = [], faceCells, msh, vtk } = definition;
  const nodes = [...polytope.vertices, ...innerNodes];
  const nodeAt = (point: readonly number[]): number =>
    nodes.findIndex((node) => node.every((x, k) => Math.abs(x - point[k]) < 1e-12));
  const faceOf = (corners: readonly number[]): Cell<Face>['faces'][number] => {
    const face = faceCells.find((cell) => cell.polytope.vertices.length === corners.length)!;
    const weights = new Float64Array(corners.length);
    const place = (xi: readonly number[]): number[] => {
      face.polytope.linear.shape(xi, weights);
      return nodes[0].map((_, k) => corners.reduce((sum, corner, a) => sum + weights[a] * nodes[corner][k], 0));
    };
    return { type: face.type, nodes: face.nodes.map((xi) => nodeAt(place(xi))) };
  };
  const reflect = (xi: readonly number[]): number[] => (xi.length === 1 ? [-xi[0]] : [xi[1], xi[0], xi[2]]);
  // A program uses few kinds of cell, and would wait for all of them at start.
  const known: { shapes?: ShapeFunctions; faces?: Cell<Face>['faces']; mirrored?: number[] } = {};
  return {
    type,
    polytope,
    order,
    nodes,
    get shapes() {
      return (known.shapes ??= definition.shapes?.(Float64Array.from(nodes.flat())) ?? polytope.linear);
    },
    get faces() {
      return (known.faces ??= polytope.faces.map(faceOf));
    },
    get mirrored() {
      return (known.mirrored ??= nodes.map((xi) => nodeAt(reflect(xi))));
    },
    msh,
    vtk: vtk && { code: vtk.code, nodes: vtk.nodes ?? nodes.map((_, a) => a) },
  };
}
