import { InputError, type Place } from '@mor/core';
import { cellKind, type CellType } from '../../cells/kinds.js';
import { NO_PYRAMIDS, NO_SHELLS } from '../cell-list.js';

/** An element type of Abaqus or CalculiX. */
export interface ElementType {
  readonly name: string;
  readonly cell: CellType;
  /** The node of the cell that each node of the element is. */
  readonly order: readonly number[];
  /** Such as "shells", if it is no continuum. Without a section it may still mark a face or an edge of one. */
  readonly structure: string | undefined;
}

type ByNodeCount = Readonly<Record<string, CellType | undefined>>;

const SOLIDS: ByNodeCount = { 4: 'tet4', 10: 'tet10', 8: 'hex8', 20: 'hex20', 27: 'hex27', 6: 'prism6', 15: 'prism15' };
const POLYGONS: ByNodeCount = { 3: 'tri3', 6: 'tri6', 4: 'quad4', 8: 'quad8', 9: 'quad9' };
const LINES: ByNodeCount = { 2: 'line2', 3: 'line3' };

const FAMILIES: readonly (readonly [name: RegExp, cells: ByNodeCount, structure?: string])[] = [
  [/^(?:C|DC|DCC|AC|EMC|Q|F)3D(\d+)[A-Z]*$/, SOLIDS],
  [/^(?:CPS|CPEG?|CG?AX|(?:DCC?|AC)(?:2D|AX))(\d)[A-Z]*$/, POLYGONS],
  [/^(?:D?S|STRI)(\d)[A-Z]*5?$/, POLYGONS, 'shells'],
  [/^(?:SF)?M3D(\d)R?$/, POLYGONS, 'membranes'],
  [/^R3D(\d)$/, POLYGONS, 'rigid elements'],
  [/^(?:T[23]|DC1)D(\d)[A-Z]*$/, LINES, 'trusses'],
  [/^(?:B|PIPE)[23](\d)[A-Z]*$/, { 1: 'line2', 2: 'line3', 3: 'line2' }, 'beams'],
];

/** Where the order is not VTK's. */
const ORDERS: Partial<Record<CellType, readonly number[]>> = {
  line3: [0, 2, 1],
  hex27: [...cellKind('hex20').vtk!.nodes, 26, 20, 25, 21, 23, 24, 22],
};

const REMOVE = 'Remove this *ELEMENT block, and state supports and loads in the job.';

const REFUSED: readonly (readonly [name: RegExp, kind: string, cure: string])[] = [
  [/^[A-Z]+3D(5|13)[A-Z]*$/, 'pyramids', NO_PYRAMIDS],
  [/^(SC\d|CSS\d|SAX)/, 'shells', NO_SHELLS],
  [/^(SPRING|DASHPOT)/, 'springs and dashpots', REMOVE],
  [/^(MASS|ROTARYI|HEATCAP)/, 'point masses', REMOVE],
  [/^(GAP|DCOUP|CONN)/, 'gaps, couplings and connectors', REMOVE],
  [/^D$/, 'fluid networks', REMOVE],
  [/^(COH|GK)/, 'cohesive and gasket elements', 'Model the layer with solid elements.'],
];

/** The type that an `*ELEMENT` line names. */
export function elementType(given: string, place: Place): ElementType {
  const name = given.replace(/\s/g, '').toUpperCase();
  for (const [pattern, cells, structure] of FAMILIES) {
    const cell = cells[pattern.exec(name)?.[1] ?? ''];
    if (cell) return { name, cell, order: ORDERS[cell] ?? cellKind(cell).vtk!.nodes, structure };
  }
  const [, kind, cure] = REFUSED.find(([pattern]) => pattern.test(name)) ?? [];
  const solids = 'Use solid (C3D…), plane (CPS…, CPE…) or axisymmetric (CAX…) elements.';
  throw new InputError(`${kind ?? 'these elements'} (${name}) are not supported. ${cure ?? solids}`, place);
}

/** By dimension and number of corners, the face of the cell that S1, S2, … are. Those of polygons are in order. */
const FACES: Readonly<Record<string, readonly number[] | undefined>> = {
  '3 4': [0, 1, 3, 2],
  '3 6': [0, 1, 2, 4, 3],
  '3 8': [0, 5, 1, 3, 4, 2],
};

/** The face with a label such as S2, if the cell has it. */
export function faceNamed(type: CellType, name: string): { type: CellType; nodes: readonly number[] } | undefined {
  const { polytope, faces } = cellKind(type);
  const number = Number(/^S(\d)$/i.exec(name)?.[1]) - 1;
  const order = FACES[`${polytope.vertices[0].length} ${polytope.vertices.length}`];
  return faces[order ? order[number] : number];
}

/** What becomes of the elements of the domain, where that is not what their names say. */
export function explainTypes(types: readonly ElementType[]): string[] {
  const notes: string[] = [];
  for (const { name, cell, order } of types) {
    if (order.length < cellKind(cell).nodes.length) {
      notes.push(`${name} is solved as ${cell} with straight edges, since other elements are quadratic.`);
      continue;
    }
    // The letters for reduced integration, incompatible modes, hybrid pressure, modified tetrahedra and improved stresses.
    if (!/\d[A-Z]*[RIHMS][A-Z]*$/.test(name) && !/^C3D(6|15)$/.test(name)) continue;
    const stiffer = cellKind(cell).order === 1 ? ', which is too stiff in bending unless it is raised to order 2' : '';
    notes.push(`${name} is solved as the plain, fully integrated ${cell}${stiffer}.`);
  }
  const planes = { 'plane stress': /^CPS/, 'plane strain': /^CPE/, axisymmetry: /AX/ };
  for (const [plane, pattern] of Object.entries(planes)) {
    const type = types.find(({ name }) => pattern.test(name));
    if (type) notes.push(`${type.name} is an element for ${plane}, but the job's key plane decides.`);
  }
  return notes;
}

/** Says so if a job's `plane` contradicts an element. CPS says nothing, since Gmsh writes it for every 2D mesh. */
export function planeConflict({ name }: ElementType, plane: string): string | undefined {
  const isRevolved = name.includes('AX');
  if (isRevolved ? plane === 'axisymmetric' : !name.startsWith('CPE') || ['strain', 'none'].includes(plane))
    return undefined;
  const [kind, key] = isRevolved ? ['axisymmetry', 'axisymmetric'] : ['plane strain', 'strain'];
  return `${name} is an element for ${kind}, but the job solves another problem on it. Set plane = "${key}" in [physics], or change the element's type.`;
}
