// Makes Gmsh mesh a geometry with the sizes of a field, in place of those that its script sets.
import { sampleSizes, type SizeField } from '../refine/size-field.js';
import { SCRIPT } from './sources.js';

/** By dimension, a scalar element of a view, and its nodes among the corners of a box. */
const VIEW_ELEMENTS = [
  { keyword: 'SL', corners: [0, 1] },
  { keyword: 'SQ', corners: [0, 1, 3, 2] },
  { keyword: 'SH', corners: [0, 1, 3, 2, 4, 5, 7, 6] },
];

const COMMENT_OR_STRING = String.raw`//.*|/\*[^]*?\*/|"[^"]*"`;
/** Statements that fix the cells whatever the sizes are. */
const STRUCTURE = String.raw`(?:Transfinite|TransfQuadTri|Layers|Recombine|QuadTriAddVerts|QuadTriNoNewVerts)\b[^;]*;`;
/** Statements that mesh before the sizes are set. */
const MESHING = String.raw`(?:Mesh\s+\d|RefineMesh|RecombineMesh|SetOrder\s+\d|OptimizeMesh\s+"[^"]*")\s*;`;
/** A script that works on its own mesh, as to open a crack, would describe another body without it. */
const EDITS_MESH = /\b(Plugin|Coherence\s+Mesh|CreateTopology|CreateGeometry|ClassifySurfaces)\b/;

/** The files of a geometry without what keeps it from following a field of sizes. Their lines stay where they were. */
export function unstructured(files: ReadonlyMap<string, Uint8Array>): [string, Uint8Array][] {
  const scripts = [...files].flatMap(([path, bytes]) =>
    SCRIPT.test(path) ? [{ path, text: new TextDecoder().decode(bytes) }] : [],
  );
  const editsMesh = scripts.some(({ text }) => EDITS_MESH.test(text.replace(new RegExp(COMMENT_OR_STRING, 'g'), '')));
  const unwanted = new RegExp(`${COMMENT_OR_STRING}|\\b(${editsMesh ? STRUCTURE : `${STRUCTURE}|${MESHING}`})`, 'g');
  const blank = (match: string, statement?: string): string => statement?.replace(/[^\n]/g, ' ') ?? match;
  const edited = scripts.map(({ path, text }): [string, Uint8Array] => [
    path,
    new TextEncoder().encode(text.replace(unwanted, blank)),
  ]);
  return [...files, ...edited];
}

/** A script that sets the field as the background mesh. */
export function sizesScript(field: SizeField | undefined): string {
  if (!field) return '';
  const { origin, unit, boxes } = sampleSizes(field);
  const { keyword, corners } = VIEW_ELEMENTS[field.dimension - 1];
  const elements = boxes.map(({ corner, side, sizes }) => {
    const points = corners.map((i) =>
      [0, 1, 2].map((k) => (k < corner.length ? corner[k] + side * ((i >> k) & 1) : 0)),
    );
    return `${keyword}(${points.join()}){${corners.map((i) => sizes[i].toPrecision(3)).join()}};`;
  });
  // A lower limit also holds back the sizes from curvature, so it gives way no more than it must.
  const least = boxes.reduce((size, { sizes }) => Math.min(size, ...sizes), Infinity);
  // The view has the lattice's integers as its coordinates, which keeps it short at any scale.
  const toLattice = ['X', 'Y', 'Z'].map((axis, k) => {
    const formula = `Sprintf("(${axis.toLowerCase()} * %.17g - (${origin[k]})) / ${unit}", Mesh.ScalingFactor)`;
    return `Field[morField + 1].F${axis} = ${k < origin.length ? formula : '"0"'};`;
  });
  return `View "sizes" {
${elements.join('\n')}
};
morField = newf;
Field[morField] = PostView; Field[morField].ViewIndex = PostProcessing.NbViews - 1;
Field[morField + 1] = Param; Field[morField + 1].InField = morField;
${toLattice.join('\n')}
Background Field = morField + 1;
Mesh.MeshSizeFactor = 1 / Mesh.ScalingFactor; Mesh.MeshSizeMin = Min(Mesh.MeshSizeMin, ${least}); Mesh.MeshSizeMax = 1e22;
Mesh.MeshSizeFromPoints = 0; Mesh.MeshSizeExtendFromBoundary = 0; Mesh.LcIntegrationPrecision = 1e-4;
Mesh.RecombineAll = 0; Mesh.Recombine3DAll = 0; Mesh.SubdivisionAlgorithm = 0;
`;
}
