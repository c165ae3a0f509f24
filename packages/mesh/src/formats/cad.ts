import { InputError, withPlace } from '@mor/core';
import { declaredUnit, MILLIMETRES } from '../gmsh/cad-unit.js';
import type { GeoFiles } from '../gmsh/files.js';
import { folderOf, resolvePath } from '../gmsh/paths.js';
import { GeoSources } from '../gmsh/sources.js';
import type { MeshGroup } from '../groups.js';
import { Mesh } from '../mesh.js';
import type { MeshFormat, MeshOptions } from './format.js';
import { meshWith } from './geo.js';
import { inFileUnits, scaled } from './scaled.js';

/** The cells around a full circle, and the smallest size that curvature may ask for, as a share of the diagonal. */
const CELLS_PER_CIRCLE = 14;
const SMALLEST_SIZE = 1 / 400;

/** How each format starts, whatever the file is called. */
const SIGNATURES = {
  step: /^[^]{0,1000}?ISO-10303-21/,
  iges: /^.{72}S[ \d]{7}\r?$/m,
  brep: /CASCADE Topology/,
};

type CadKind = keyof typeof SIGNATURES;

export const cad: MeshFormat = {
  name: 'a CAD file',
  extensions: ['.step', '.stp', '.iges', '.igs', '.brep'],
  isGeometry: true,
  hasUnit: true,
  async read(path, options, host) {
    const bytes = await host.read(path);
    const kind = kindOf(bytes, path);
    const scale = fromMillimetres(kind, bytes, path, options);
    const settings = { ...inFileUnits(options, scale), order: options.order ?? 2 };
    const sources = await GeoSources.gather(
      alone(host.filesAround(path), kind, bytes),
      new TextEncoder().encode(scriptFor(kind)),
    );
    const { mesh, warnings } = await meshWith(host, sources, settings).catch((cause) => {
      // The lines are those of our own script.
      if (!(cause instanceof InputError) || cause.place.line === undefined) throw cause;
      const said = cause.message.slice(withPlace('', cause.place).length).split('\n')[0];
      throw new InputError(`${said}\nExport it again from the CAD program, as STEP.`, { file: path, cause });
    });
    for (const { text } of warnings) options.onWarning?.(`${path}: ${text}`);
    return scaled(new Mesh({ ...mesh, groups: namedSolids(mesh.groups) }), scale);
  },
};

function kindOf(bytes: Uint8Array, file: string): CadKind {
  const start = new TextDecoder().decode(bytes.subarray(0, 2000));
  const kind = (Object.keys(SIGNATURES) as CadKind[]).find((each) => SIGNATURES[each].test(start));
  if (kind) return kind;
  const fault = bytes.length === 0 ? 'it is empty' : 'it does not start as a STEP, IGES or BREP file does';
  throw new InputError(`${fault}. Export it again as STEP, as plain text and not compressed.`, { file });
}

/** OpenCASCADE reads STEP and IGES into millimetres. This factor leads from there to the unit that is wanted. */
function fromMillimetres(kind: CadKind, bytes: Uint8Array, file: string, { unit, onWarning }: MeshOptions): number {
  if (kind === 'brep') {
    if (unit) throw new InputError('a BREP file has no unit to convert from. Give a scale in place of unit.', { file });
    return 1;
  }
  const millimetres = unit ? MILLIMETRES[unit] : declaredUnit(bytes)?.millimetres;
  if (millimetres === undefined)
    onWarning?.(`${file}: its unit of length is not known, so the mesh is in millimetres. Give a unit to choose.`);
  return 1 / (millimetres ?? 1);
}

/** The file under a plain name, with nothing around it but our script. */
function alone({ name, main }: GeoFiles, kind: CadKind, bytes: Uint8Array): GeoFiles {
  const folder = folderOf(main);
  return {
    name,
    main: resolvePath(folder, 'part.geo'),
    resolve: resolvePath,
    read: (path) => Promise.resolve(path === resolvePath(folder, `part.${kind}`) ? bytes : undefined),
    display: () => name,
  };
}

/** Each solid becomes a group with its number and its label. The scaling by 1 says that the unit is seen to. */
function scriptFor(kind: CadKind): string {
  // IGES holds a solid as loose faces.
  const sewing = `solids() = Volume{:}; sheets() = Surface{:};
If (#solids() == 0 && #sheets() > 1)
  box() = BoundingBox Surface{sheets()};
  If (Min(box(3) - box(0), Min(box(4) - box(1), box(5) - box(2))) > 1e-5 * General.BoundingBoxSize)
    Delete All; SetFactory("OpenCASCADE"); Geometry.Tolerance = 1e-6 * General.BoundingBoxSize;
    Geometry.OCCSewFaces = 1; Geometry.OCCMakeSolids = 1; Merge "part.${kind}";
  EndIf
EndIf`;
  return `SetFactory("OpenCASCADE"); Geometry.OCCScaling = 1; Merge "part.${kind}";
${sewing}
solids() = Volume{:}; sheets() = Surface{:};
For i In {0:#solids() - 1}
  Physical Volume(StrCat(Sprintf("%g/", solids(i)), Volume{solids(i)}), solids(i)) = {solids(i)};
EndFor
For i In {0:(#solids() == 0 ? #sheets() : 0) - 1}
  Physical Surface(sheets(i)) = {sheets(i)};
EndFor
Mesh.MinimumCirclePoints = ${CELLS_PER_CIRCLE}; Mesh.MeshSizeFromCurvature = ${CELLS_PER_CIRCLE};
Mesh.MeshSizeMin = Min(${SMALLEST_SIZE} * General.BoundingBoxSize, Mesh.MeshSizeMax / 4);
`;
}

/** A label is a path through the assembly, whose end names the part. Copies of one part keep only their numbers. */
function namedSolids(groups: readonly MeshGroup[]): MeshGroup[] {
  const names = groups.map(({ name }) => name.slice(name.lastIndexOf('/') + 1).trim());
  const isOwn = (name: string): boolean =>
    !/^(Open CASCADE|\d+$|(SOLID|COMPOUND)$)/.test(name) && names.indexOf(name) === names.lastIndexOf(name);
  return groups.map((group, i) => ({ ...group, name: isOwn(names[i]) ? names[i] : '' }));
}
