// Scripts in Gmsh's language that run after the user's geometry, and report through lines of the log.
import { FACE_TAGS } from '../face-tags.js';
import { MAX_CELLS } from '../limits.js';
import type { Attempt, Join } from './run.js';

/** Sets morDimension to the dimension to mesh. */
function prologue(dimension: number | undefined): string {
  return `General.Terminal = 1; General.Verbosity = 4; General.ExpertMode = 1;
morVolumes() = Volume{:}; morSurfaces() = Surface{:};
morHighest = #morVolumes() > 0 ? 3 : (#morSurfaces() > 0 ? 2 : 1);
morDimension = ${dimension ?? 'morHighest'};
`;
}

const KEYWORDS = ['Point', 'Curve', 'Surface', 'Volume'];

/** A statement for whichever of curves, surfaces and volumes are meshed. */
function forDimension(statement: (keyword: string) => string): string {
  return [1, 2, 3].map((d) => `If (morDimension == ${d})\n${statement(KEYWORDS[d])}\nEndIf`).join('\n');
}

/** Reports the entities that Gmsh is about to leave out, unless the mesh is a mere section of the geometry. */
const UNGROUPED = forDimension(
  (keyword) => `morGroups() = Physical ${keyword}{:};
If (#morGroups() > 0 && !Mesh.SaveAll && morDimension == morHighest)
  morLeft() = ${keyword}{:}; morGrouped() = Physical ${keyword}{morGroups()}; morLeft() -= Abs(morGrouped());
  For morStep In {0:#morLeft() - 1}
    morBox() = BoundingBox ${keyword}{morLeft(morStep)};
    Printf("mor-ungrouped %g %.0f %.9g %.9g %.9g %.9g %.9g %.9g", morDimension, morLeft(morStep), morBox());
  EndFor
EndIf`,
);

/** Gmsh saves a face only if it is in a group. */
const ALL_FACES = `If (!Mesh.SaveAll && morDimension == 3) Physical Surface(${FACE_TAGS}) = Surface{:}; EndIf
If (!Mesh.SaveAll && morDimension == 2) Physical Curve(${FACE_TAGS}) = Curve{:}; EndIf
If (!Mesh.SaveAll && morDimension == 1) Physical Point(${FACE_TAGS}) = Point{:}; EndIf`;

const ALL_EDGES = `If (!Mesh.SaveAll && morDimension == 3) Physical Curve(${FACE_TAGS}) = Curve{:}; EndIf
If (!Mesh.SaveAll && morDimension > 1) Physical Point(${FACE_TAGS}) = Point{:}; EndIf
Mesh.MshFileVersion = 4.1; Mesh.NbPartitions = 0;`;

const FRAGMENTS = `SetFactory("OpenCASCADE");
${forDimension((keyword) => `BooleanFragments{ ${keyword}{:}; Delete; }{ }`)}`;

const JOINING: Readonly<Record<Join, string>> = {
  coherence: 'Coherence;',
  fragments: FRAGMENTS,
  fuzzy: `Geometry.ToleranceBoolean = 1e-5 * General.BoundingBoxSize;\n${FRAGMENTS}`,
};

/** What an attempt changes in the geometry and its options. */
function amendments({ join, outline, optimizer, guide, order }: Attempt): string {
  return [
    join && `Delete Physicals;\n${JOINING[join]}`,
    outline && 'Mesh.ElementOrder = 2; Mesh.SecondOrderLinear = 0; Mesh.HighOrderOptimize = 0;',
    guide &&
      `Mesh.ElementOrder = ${order}; Mesh.SecondOrderLinear = 0; Mesh.SecondOrderIncomplete = 0; Mesh.HighOrderOptimize = 0;`,
    (join || outline) && 'Mesh.MshFileVersion = 4.1; Mesh.NbPartitions = 0;',
    optimizer && `Mesh.HighOrderOptimize = ${optimizer};`,
  ]
    .filter(Boolean)
    .join('\n');
}

/**
 * Makes Gmsh write a file that we read, and reports the settings that the geometry may have changed.
 * If `guarded`, it exits before meshing when the geometry's box could hold too many cells.
 */
export function settingsScript(attempt: Attempt, guarded: boolean): string {
  return `${prologue(attempt.dimension)}
${amendments(attempt)}
${UNGROUPED}
// Gmsh saves only what is in a group, if anything is; and version 2.2 forgets the groups when it saves all.
If (#morGroups() == 0) Mesh.SaveAll = 1; EndIf
${attempt.entities ? `${ALL_FACES}\n${ALL_EDGES}` : attempt.faces ? ALL_FACES : ''}
If (Mesh.SaveAll || Mesh.MshFileVersion != 2.2) Mesh.MshFileVersion = 4.1; EndIf
Mesh.Format = 1; Mesh.PartitionSplitMeshFiles = 0;
morSteps = General.BoundingBoxSize / (Mesh.MeshSizeMax * Mesh.MeshSizeFactor);
Printf("mor-settings %.17g %g %g", Mesh.MeshSizeMax, Mesh.ElementOrder, morSteps);
If (${guarded ? 1 : 0} && morSteps ^ morDimension > ${MAX_CELLS})
  Printf("mor-halted");
  Exit;
EndIf
`;
}

/**
 * Estimates the number of cells from meshes with all sizes scaled up, which follows thin shapes, point sizes and fields.
 * It halves the scale until the count is surely within the limit, or grows steadily enough to be extrapolated.
 */
export function estimateScript(dimension: number | undefined): string {
  return `${prologue(dimension)}
General.AbortOnError = 0; Mesh.ElementOrder = 1; Mesh.Optimize = 0; Mesh.OptimizeNetgen = 0; Mesh.Smoothing = 0;
morFactor = Mesh.MeshSizeFactor; morScale = 1; morFewest = 0;
// Curves are cheap, so they find the scale at which the sizes start to matter.
For morStep In {8:0:-1}
  If (morScale == 1)
    Mesh.MeshSizeFactor = morFactor * 64 ^ morStep; Delete Meshes; Mesh 1;
    If (morStep == 8) morFewest = Mesh.NbNodes; EndIf
    If (Mesh.NbNodes > 2 * morFewest) morScale = 64 ^ morStep * Mesh.NbNodes / (2 * morFewest); EndIf
  EndIf
EndFor
morBefore = 0;
For morStep In {1:60}
  If (morScale > 1)
    Mesh.MeshSizeFactor = morFactor * morScale; Delete Meshes; Mesh morDimension;
    morCells = Mesh.NbNodes;
    If (morDimension == 2) morCells = Mesh.NbTriangles + Mesh.NbQuadrangles; EndIf
    If (morDimension == 3) morCells = Mesh.NbTetrahedra + Mesh.NbPrisms + Mesh.NbHexahedra; EndIf
    If (morCells > 0 && 4 * morCells * morScale ^ morDimension < ${MAX_CELLS}) Exit; EndIf
    If (morBefore > 0 && morCells > 2000)
      morEstimate = morCells * Min(morCells / morBefore, 2 ^ morDimension) ^ (Log(morScale) / Log(2));
      If (morEstimate > 4 * ${MAX_CELLS} || morCells > 30000) Printf("mor-estimate %g", morEstimate); Exit; EndIf
    EndIf
    morBefore = morCells; morScale = morScale / 2;
  EndIf
EndFor
Exit;
`;
}

type Report = 'settings' | 'halted' | 'estimate' | 'ungrouped';

/** The numbers of each time that one of these scripts reported. */
export function allReported(log: string[], name: Report): number[][] {
  return log
    .filter((line) => line.startsWith(`mor-${name}`))
    .map((line) =>
      line
        .split(' ')
        .slice(1)
        .map((word) => (word === 'inf' ? Infinity : Number(word))),
    );
}

/** The numbers of the last time, or undefined if there was none. */
export function reported(log: string[], name: Report): number[] | undefined {
  return allReported(log, name).at(-1);
}
