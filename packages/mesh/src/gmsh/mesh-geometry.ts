import { assembleMesh } from '../io/msh/assemble.js';
import { parseMsh } from '../io/msh/read.js';
import { Scanner } from '../io/msh/scanner.js';
import type { Mesh } from '../mesh.js';
import type { EngineResult } from './engine.js';
import { failureOf, type GeoMessage, gmshMessages } from './messages.js';
import type { MeshSettings } from './run.js';
import { reported } from './scripts.js';
import type { GeoSources } from './sources.js';

/** A mesh, and what its making had to say. */
export interface Meshed {
  readonly mesh: Mesh;
  readonly warnings: readonly GeoMessage[];
}

/** Meshes a geometry, by whichever form of Gmsh `run` uses. */
export async function meshGeometry(
  sources: GeoSources,
  settings: MeshSettings,
  run: (settings: MeshSettings) => Promise<EngineResult>,
): Promise<Meshed> {
  return readResult(await run(settings), sources, settings);
}

function readResult(result: EngineResult, sources: GeoSources, settings: MeshSettings): Meshed {
  const failure = failureOf(result, sources);
  if (failure) throw failure;
  const warnings: GeoMessage[] = gmshMessages(result.log, 'Warning', sources).map((said) => ({
    ...said,
    text: `Gmsh: ${said.text}`,
  }));
  const [size, order] = reported(result.log, 'settings') ?? [];
  const overridden = (option: string, used: number | undefined, asked: number | undefined): void => {
    if (asked === undefined || used === undefined || used === asked) return;
    warnings.push({
      text: `it sets ${option} = ${used}, which overrides the ${asked} asked for. Remove that line to use ${asked}.`,
    });
  };
  overridden('Mesh.MeshSizeMax', size, settings.size);
  overridden('Mesh.ElementOrder', order, settings.order);

  // The user never sees Gmsh's file, so errors name the geometry and no line.
  const records = parseMsh(new Scanner(result.output!, sources.name, { givesPlaces: false }));
  return { mesh: assembleMesh(records, (text) => warnings.push({ text })), warnings };
}
