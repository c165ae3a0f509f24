const LOWER_ORDER = 'Mesh with order 1 or 2.';
const TETRAHEDRA = 'Mesh volumes with tetrahedra: remove Recombine from the geometry.';

// prettier-ignore
const UNSUPPORTED: readonly (readonly [name: string, cure: string, types: readonly number[]])[] = [
  ['hexahedra', TETRAHEDRA, [5, 12, 17, 92, 93]],
  ['prisms', TETRAHEDRA, [6, 13, 18, 90, 91]],
  ['pyramids', TETRAHEDRA, [7, 14, 19, 118, 119]],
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
    'Use points, lines, triangles, quadrangles and tetrahedra of order 1 or 2.',
  ];
  return `${name} (element type ${type}) are not supported. ${cure}`;
}
