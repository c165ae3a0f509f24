import { parseMsh } from '../io/msh/read.js';
import type { Records } from '../io/msh/records.js';
import { Scanner } from '../io/scanner.js';
import { explainCadUnit } from './cad-unit.js';
import type { EngineResult } from './engine.js';
import { failureOf, type GeoMessage, gmshMessages } from './messages.js';
import type { MeshSettings } from './run.js';
import { allReported, reported } from './scripts.js';
import type { GeoSources } from './sources.js';

/** Folds are judged on the finished mesh, which Gmsh may have mended since it said this. */
const DISTORTION = /worst distortion|elements with jac/;

/** What a run wrote, or else its error. */
export function recordsOf(result: EngineResult, sources: GeoSources, maxOrder?: number): Records {
  const failure = failureOf(result, sources);
  if (failure) throw failure;
  // The user never sees Gmsh's file, so errors name the geometry and no line.
  const records = parseMsh(new Scanner(result.output!, sources.name, { givesPlaces: false }), maxOrder);
  records.ungrouped = allReported(result.log, 'ungrouped').map(([dimension, tag, ...box]) => ({ dimension, tag, box }));
  return records;
}

/** What Gmsh said, and what the geometry did that the user may not expect. */
export function warningsOf(
  { log, ranInPlace }: EngineResult,
  sources: GeoSources,
  settings: MeshSettings,
): GeoMessage[] {
  const said = gmshMessages(log, 'Warning', sources).filter(({ text }) => !DISTORTION.test(text));
  const warnings: GeoMessage[] = said.map((message) => ({ ...message, text: `Gmsh: ${message.text}` }));
  const [size, order] = reported(log, 'settings') ?? [];
  const overridden = (option: string, used: number | undefined, asked: number | undefined): void => {
    if (asked === undefined || used === undefined || used === asked) return;
    warnings.push({
      text: `it sets ${option} = ${used}, which overrides the ${asked} asked for. Remove that line to use ${asked}.`,
    });
  };
  overridden('Mesh.MeshSizeMax', size, settings.size);
  overridden('Mesh.ElementOrder', order, settings.order);
  if (sources.needsRealFiles && !ranInPlace) {
    warnings.push({
      text: 'it reads the environment, or files by computed names, which Gmsh as WebAssembly may not see. To be sure of the mesh, use native Gmsh.',
    });
  }
  for (const path of sources.cadInMillimetres()) {
    const text = explainCadUnit(path.slice(path.lastIndexOf('/') + 1), sources.files.get(path)!);
    if (text) warnings.push({ text });
  }
  return warnings;
}
