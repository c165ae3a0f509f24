const LOWER_ORDER = 'Mesh with order 1 or 2.';
const NO_PYRAMIDS =
  'Gmsh puts them between quadrangles and tetrahedra. Remove Recombine from the geometry, or extrude every volume with it.';

// prettier-ignore
const UNSUPPORTED: readonly (readonly [name: string, cure: string, types: readonly number[]])[] = [
  ['hexahedra of order 3 or more', LOWER_ORDER, [92, 93, 94, 95, 96, 97, 98, 99, 100, 101, 102, 103, 104, 105]],
  ['prisms of order 3 or more', LOWER_ORDER, [90, 91, 106, 107, 108, 109, 110, 111, 112, 113, 114, 115, 116, 117]],
  ['pyramids', NO_PYRAMIDS, [7, 14, 19, 118, 119]],
  ['lines of order 3', LOWER_ORDER, [26]],
  ['triangles of order 3', LOWER_ORDER, [20, 21]],
  ['quadrangles of order 3', LOWER_ORDER, [36, 39]],
  ['tetrahedra of order 3', LOWER_ORDER, [29, 137]],
  ['lines of order 4 or more', LOWER_ORDER, [27, 28, 62, 63, 64, 65, 66]],
  ['triangles of order 4 or more', LOWER_ORDER, [22, 23, 24, 25, 42, 43, 44, 45, 46]],
  ['quadrangles of order 4 or more', LOWER_ORDER, [37, 38, 40, 41, 47, 48, 49, 50, 51]],
  ['tetrahedra of order 4 or more', LOWER_ORDER, [30, 31, 32, 33, 71, 72, 73, 74, 75]],
];

/** Says what an element type that we do not read is, and what to do. */
export function explainUnsupported(type: number): string {
  const [name, cure] = UNSUPPORTED.find(([, , types]) => types.includes(type)) ?? [
    'these elements',
    'Use points, lines, triangles, quadrangles, tetrahedra, hexahedra and prisms of order 1 or 2.',
  ];
  return `${name} (element type ${type}) are not supported. ${cure}`;
}
