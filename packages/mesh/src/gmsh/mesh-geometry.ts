import { InputError, MorError } from '@mor/core';
import { tagFaces } from '../face-tags.js';
import { inheritGroups } from '../glue/inherit-groups.js';
import { glueNodes, unglued } from '../glue/glue-nodes.js';
import { findTangle, refuseTangle } from '../inspect/tangles.js';
import { assembleMesh } from '../io/msh/assemble.js';
import type { Records } from '../io/msh/records.js';
import type { Mesh } from '../mesh.js';
import { straightenFolds } from '../refine/straighten.js';
import type { EngineResult } from './engine.js';
import type { GeoMessage } from './messages.js';
import { recordsOf, warningsOf } from './read-result.js';
import { type Attempt, JOINS, type MeshSettings } from './run.js';
import type { GeoSources } from './sources.js';

/** A mesh, and what its making had to say. */
export interface Meshed {
  readonly mesh: Mesh;
  readonly warnings: readonly GeoMessage[];
}

/** Runs whichever form of Gmsh the host has. */
type Run = (attempt: Attempt) => Promise<EngineResult>;

/** The values of Mesh.HighOrderOptimize to try: elastic smoothing and then optimisation, and optimisation alone. */
const OPTIMIZERS = [2, 1];

/** Meshes a geometry without tangles, and joins its parts if that is asked for. */
export async function meshGeometry(sources: GeoSources, settings: MeshSettings, run: Run): Promise<Meshed> {
  if (!settings.glue) return untangled(sources, settings, run);
  const plain = await untangled(sources, settings, run).catch((error) => {
    if (error instanceof InputError) return error;
    throw error;
  });
  // Regions that overlap and share an edge are a tangle until they are joined.
  if (plain instanceof InputError) return joinParts(sources, settings, run, () => plain);
  // Where the meshes of the parts match, this is all that is needed, and it keeps whatever the script asked of them.
  const { mesh, left } = glueNodes(plain.mesh);
  if (left.length === 0) return { ...plain, mesh };
  const cure = 'Let the parts share their boundary in the geometry, as BooleanFragments does.';
  return joinParts(sources, settings, run, (reason) => unglued(plain.mesh, left, `${reason} ${cure}`));
}

/** Lets Gmsh join the parts of the geometry, in the gentlest way that closes every contact. */
async function joinParts(
  sources: GeoSources,
  settings: MeshSettings,
  run: Run,
  refusal: (reason: string) => InputError,
): Promise<Meshed> {
  const original = recordsOf(await run({ ...settings, guide: false, outline: true }), sources);
  if (settings.faces) tagFaces(original);
  const inherit = (records: Records): void => {
    if (!inheritGroups(original, records)) throw new InputError('Its groups could not be carried over.');
    records.ungrouped = original.ungrouped;
  };
  let reason = 'Gmsh left them apart.';
  for (const join of JOINS.filter((join) => join !== 'coherence' || !sources.usesOpenCascade)) {
    try {
      const joined = await untangled(sources, { ...settings, join }, run, inherit);
      const { mesh, left } = glueNodes(joined.mesh);
      if (left.length === 0) return { ...joined, mesh };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      reason = `The attempt ended with "${error.message.split('\n')[0]}".`;
    }
  }
  throw refusal(reason);
}

/** Where curved cells fold, it meshes again with Gmsh's optimisers, and failing those it straightens the cells. */
async function untangled(
  sources: GeoSources,
  attempt: Attempt,
  run: Run,
  edit?: (records: Records) => void,
): Promise<Meshed> {
  const make = async (optimizer?: number): Promise<Meshed> => {
    const result = await run({ ...attempt, optimizer });
    const records = recordsOf(result, sources, attempt.guide ? attempt.order : undefined);
    if ((attempt.faces || attempt.entities) && !attempt.join) tagFaces(records, attempt.entities);
    edit?.(records);
    const warnings = warningsOf(result, sources, attempt);
    return { mesh: assembleMesh(records, (text) => warnings.push({ text }), { mendsCurves: true }), warnings };
  };
  const first = await make();
  const warn = ({ mesh, warnings }: Meshed, text: string): Meshed => ({ mesh, warnings: [...warnings, { text }] });
  const tangle = attempt.guide ? undefined : findTangle(first.mesh);
  if (!tangle) return first;
  const straightened = first.mesh.order > 1 ? straightenFolds(first.mesh) : undefined;
  // A tangle that straight cells have too is no fault of the curves.
  if (!straightened) return warn(first, refuseTangle(first.mesh, tangle));

  const mended = (how: string): string =>
    `at first, ${tangle.message} ${how} mended that. A smaller size would follow the boundary better.`;
  for (const optimizer of OPTIMIZERS) {
    const meshed = await make(optimizer).catch((error) => {
      if (!(error instanceof MorError)) throw error;
    });
    if (meshed && !findTangle(meshed.mesh))
      return warn(meshed, mended(`Meshing again with Mesh.HighOrderOptimize = ${optimizer}`));
  }
  return warn(
    { ...first, mesh: straightened },
    mended('Straightening such cells, which moves them off the true boundary,'),
  );
}
